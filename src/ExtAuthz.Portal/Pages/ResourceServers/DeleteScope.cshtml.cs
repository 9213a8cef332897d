using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Names;
using ExtAuthz.Portal.ResourceServers;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages.ResourceServers;

internal sealed class DeleteScopeModel(ServerAdmin admin) : PortalPage
{
    public ScopeName Scope { get; private set; } = null!;

    public async Task OnGetAsync(string? id, string? scope)
    {
        var server = await admin.GetAsync(id ?? "");
        Scope = new ScopeName(server.Identifier, ServerAdmin.FindScope(server, scope ?? "").ScopeName);
    }

    public async Task<IActionResult> OnPostAsync(string? id, string? scope)
    {
        await admin.DeleteScopeAsync(Visitor, id ?? "", scope ?? "");
        Notify($"The scope {SafeText.Quote(scope!)} is deleted.");
        return RedirectToPage("Server", new { id });
    }
}
