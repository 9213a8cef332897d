using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.ResourceServers;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages.ResourceServers;

internal sealed class DeleteModel(ServerAdmin admin) : PortalPage
{
    public ResourceServer Server { get; private set; } = null!;

    public async Task OnGetAsync(string? id) => Server = await admin.GetAsync(id ?? "");

    public async Task<IActionResult> OnPostAsync(string? id)
    {
        await admin.DeleteAsync(Visitor, id ?? "");
        Notify($"The resource server {SafeText.Quote(id!)} is deleted.");
        return RedirectToPage("Index");
    }
}
