using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Pages.Shared;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.ResourceServers;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages.ResourceServers;

internal sealed class IndexModel(ServerAdmin admin, ConfigScopes configScopes) : PortalPage
{
    public List<ResourceServer> Servers { get; private set; } = [];

    public List<MissingScopes> Missing { get; private set; } = [];

    public async Task OnGetAsync()
    {
        Servers = await admin.ListAsync();
        Missing = configScopes.FindMissing(Servers);
    }

    public async Task<IActionResult> OnPostAsync()
    {
        try
        {
            Notify($"Created {Markup.Count(await configScopes.CreateMissingAsync(Visitor), "scope")}.");
            return RedirectToPage();
        }
        catch (ProblemException error)
        {
            return await ReloadWithAsync(error, OnGetAsync);
        }
    }
}
