using ExtAuthz.Core.Documents;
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

    private ClientOrder Order => new(Team, Name ?? "", [.. Routes.OfType<string>()], AvoidedScopes);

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
            var draft = await creator.DraftAsync(Visitor, Order);
            await creator.CheckAvailableAsync(draft);
            Draft = draft;
            return Page();
        }
        catch (ProblemException error) when (BelongsOnFirstStep(error))
        {
            return await ReloadWithAsync(error, LoadRoutesAsync);
        }
    }

    public async Task<IActionResult> OnPostCreateAsync(string[] reviewedScopes)
    {
        try
        {
            // The form has been in the browser since the review, so it is checked again from the start.
            Draft = await creator.DraftAsync(Visitor, Order);
            return ShowClient(await creator.CreateAsync(Draft, reviewedScopes), Draft.Name.Label);
        }
        catch (ProblemException error) when (Draft is not null && error is not NameTakenException)
        {
            return PageWith(error.Problem);
        }
        catch (ProblemException error) when (BelongsOnFirstStep(error))
        {
            Draft = null;
            return await ReloadWithAsync(error, LoadRoutesAsync);
        }
    }

    private bool BelongsOnFirstStep(ProblemException error) => error is not CognitoException && Visitor.FindTeam(Team) is not null;

    private RedirectToPageResult ShowClient(CreatedClient created, string label)
    {
        if (created.IsNew)
        {
            Notify($"The client {SafeText.Quote(label)} is ready.");
            TempData[ClientModel.JustCreatedKey] = created.Id;
        }
        else
        {
            Notify($"The client {SafeText.Quote(label)} already existed, so no second one was made.");
        }

        return RedirectToPage("Client", new { id = created.Id });
    }

    private async Task LoadRoutesAsync() => Offered = await creator.RoutesForAsync(Visitor, Team);
}
