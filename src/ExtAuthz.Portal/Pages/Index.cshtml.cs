using ExtAuthz.Portal.Clients;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages;

internal sealed class IndexModel(ClientAccess clients) : PortalPage
{
    private const int PageSize = 25;

    [BindProperty(SupportsGet = true)]
    public string? Search { get; set; }

    [BindProperty(SupportsGet = true)]
    public string? Team { get; set; }

    // Razor Pages reserves the name `page`.
    [BindProperty(SupportsGet = true, Name = "p")]
    public int PageNumber { get; set; }

    public int Total { get; private set; }

    public int Matches { get; private set; }

    public int PageCount => Math.Max(1, (Matches + PageSize - 1) / PageSize);

    public IReadOnlyList<string> TeamChoices { get; private set; } = [];

    public IReadOnlyList<ClientSummary> Shown { get; private set; } = [];

    public async Task OnGetAsync()
    {
        var all = await clients.ListAsync(Visitor);
        var matching = all.FindAll(IsMatch);
        Total = all.Count;
        Matches = matching.Count;
        TeamChoices = [.. all.Select(client => client.Name.Team).Distinct().Order(StringComparer.OrdinalIgnoreCase)];
        PageNumber = Math.Clamp(PageNumber, 1, PageCount);
        Shown = [.. matching.Skip((PageNumber - 1) * PageSize).Take(PageSize)];
    }

    // Once a session has ended, a GET form would be redirected to the provider, which `form-action` blocks without a word.
    public IActionResult OnPost() => RedirectToPage(new { search = Search, team = Team });

    public string? UrlOfPage(int number) => Url.Page("/Index", new { search = Search, team = Team, p = number });

    private bool IsMatch(ClientSummary client)
    {
        var wanted = Search?.Trim() ?? "";
        var hasText = client.Name.Label.Contains(wanted, StringComparison.OrdinalIgnoreCase)
            || client.Id.StartsWith(wanted, StringComparison.Ordinal);
        return hasText && (Team is null || client.Name.Team == Team);
    }
}
