using ExtAuthz.Portal.Clients;
using ExtAuthz.Portal.Routes;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages.Clients;

/// <summary>Shows a secret only on a POST, and once after creation, so that no link or prefetch reveals it.</summary>
internal sealed class ClientModel(ClientAccess clients, RouteCatalog catalog) : PortalPage
{
    public const string JustCreatedKey = "created";

    public MachineClient Client { get; private set; } = null!;

    public string? Secret { get; private set; }

    public string? WhySecretIsHidden => ClientAccess.WhySecretIsHidden(Visitor, Client);

    /// <summary>The client's scopes that the pool no longer has. Null if that is not known.</summary>
    public IReadOnlyList<string>? DeletedScopes { get; private set; }

    /// <summary>The scopes that the client's tokens have.</summary>
    public IReadOnlyList<string> LiveScopes => field ??= [.. Client.Scopes.Except(DeletedScopes ?? [])];

    /// <summary>Those that need nothing but the token come first.</summary>
    public IReadOnlyList<ApiRoute> OpenedRoutes => field ??=
        [.. RoutesOpenedBy(LiveScopes).OrderBy(route => route.ConditionsFor(Client.Id).Count > 0)];

    /// <summary>The routes that only the deleted scopes opened.</summary>
    public IReadOnlyList<ApiRoute> LostRoutes => field ??= [.. RoutesOpenedBy(Client.Scopes).Except(OpenedRoutes)];

    public async Task OnGetAsync([FromRoute] string id)
    {
        if (TempData[JustCreatedKey] as string == id)
        {
            await OnPostAsync(id);
        }
        else
        {
            Client = await clients.GetAsync(Visitor, id);
            DeletedScopes = await clients.FindDeletedScopesAsync(Client);
        }
    }

    public async Task OnPostAsync([FromRoute] string id)
    {
        (Client, Secret) = await clients.GetWithSecretAsync(Visitor, id);
        DeletedScopes = await clients.FindDeletedScopesAsync(Client);
    }

    // Cognito gives no token without a scope, so even a route that needs none is then closed.
    private IEnumerable<ApiRoute> RoutesOpenedBy(IReadOnlyList<string> scopes) =>
        scopes.Count == 0 ? [] : catalog.Routes.Where(route => route.IsOpenedBy(scopes));
}
