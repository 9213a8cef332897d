using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.ResourceServers;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages.ResourceServers;

internal sealed class NewModel(ServerAdmin admin) : PortalPage
{
    [BindProperty]
    public string? Identifier { get; set; }

    [BindProperty]
    public string? Name { get; set; }

    [BindProperty]
    public string? Scopes { get; set; }

    public IActionResult OnGet() => Page();

    public async Task<IActionResult> OnPostAsync()
    {
        var identifier = Identifier?.Trim() ?? "";
        var name = Name?.Trim() ?? ServerRules.NameFrom(identifier);
        try
        {
            await admin.CreateAsync(Visitor, new ResourceServer(identifier, name) { Scopes = ServerRules.ParseScopes(Scopes ?? "") });
            Notify($"The resource server {SafeText.Quote(identifier)} is created.");
            return RedirectToPage("Server", new { id = identifier });
        }
        catch (ProblemException error)
        {
            return PageWith(error.Problem);
        }
    }
}
