using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Pages.Shared;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.ResourceServers;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages.ResourceServers;

/// <summary>The identifier is in the query, since it may be a URL.</summary>
internal sealed class ServerModel(ServerAdmin admin) : PortalPage
{
    [BindProperty]
    public string? Scopes { get; set; }

    public ResourceServer Server { get; private set; } = null!;

    public async Task OnGetAsync(string? id) => Server = await admin.GetAsync(id ?? "");

    public async Task<IActionResult> OnPostAsync(string? id)
    {
        try
        {
            var added = ServerRules.ParseScopes(Scopes ?? "");
            await admin.AddScopesAsync(Visitor, id ?? "", added);
            Notify($"Added {Markup.Count(added.Count, "scope")}.");
            return RedirectToPage(new { id });
        }
        catch (ProblemException error)
        {
            return await ReloadWithAsync(error, () => OnGetAsync(id));
        }
    }
}
