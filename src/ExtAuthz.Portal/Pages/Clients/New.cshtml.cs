using ExtAuthz.Portal.Clients;
using ExtAuthz.Portal.Cognito;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Routes;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages.Clients;

/// <summary>Two steps: pick the routes, then review the scopes.</summary>
internal sealed class NewModel(ClientCreator creator) : PortalPage
{
    [BindProperty(SupportsGet = true)]
    public string? Team { get; set; }

    [BindProperty]
    public string? Name { get; set; }

    [BindProperty]
    public List<string> Routes { get; set; } = [];

    [BindProperty]
    public List<string> AvoidedScopes { get; set; } = [];

    /// <summary>Set in the first step.</summary>
    public TeamRoutes Offered { get; private set; } = null!;

    /// <summary>Set in the second step.</summary>
    public ClientDraft? Draft { get; private set; }

    private ClientOrder Order => new(Team, Name?.Trim() ?? "", [.. Routes.OfType<string>()], AvoidedScopes);

    public Task OnGetAsync()
    {
        Team ??= Visitor.Teams is [var first, ..] ? first.Name : null;
        return LoadRoutesAsync();
    }

    public Task OnPostEditAsync() => LoadRoutesAsync();

    public async Task<IActionResult> OnPostReviewAsync()
    {
        try
        {
            Draft = await creator.DraftAsync(Visitor, Order);
            return Page();
        }
        catch (ProblemException error) when (error is not CognitoException && Visitor.FindTeam(Team) is not null)
        {
            return await ReloadWithAsync(error, LoadRoutesAsync);
        }
    }

    public async Task<IActionResult> OnPostCreateAsync(string[] reviewedScopes)
    {
        // The form has been in the browser since the review, so it is checked again from the start.
        var review = await OnPostReviewAsync();
        if (Draft is null)
        {
            return review;
        }

        try
        {
            var created = await creator.CreateAsync(Draft, reviewedScopes);
            Notify(created.IsNew ? "The client is ready." : "This client already existed, so no second one was made.");
            if (created.IsNew)
            {
                TempData[ClientModel.JustCreatedKey] = created.Id;
            }

            return RedirectToPage("Client", new { id = created.Id });
        }
        catch (ProblemException error)
        {
            return PageWith(error.Problem);
        }
    }

    private async Task LoadRoutesAsync() => Offered = await creator.RoutesForAsync(Visitor, Team);
}
