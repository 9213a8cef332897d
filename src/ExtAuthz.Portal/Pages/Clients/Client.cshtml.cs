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

    /// <summary>Those that need nothing but the token come first.</summary>
    public IReadOnlyList<ApiRoute> OpenedRoutes => field ??=
        [.. catalog.Routes.Where(route => route.IsOpenedBy(Client.Scopes)).OrderBy(route => route.ConditionsFor(Client.Id).Count > 0)];

    public async Task OnGetAsync([FromRoute] string id)
    {
        if (TempData[JustCreatedKey] as string == id)
        {
            await OnPostAsync(id);
        }
        else
        {
            Client = await clients.GetAsync(Visitor, id);
        }
    }

    public async Task OnPostAsync([FromRoute] string id) => (Client, Secret) = await clients.GetWithSecretAsync(Visitor, id);
}
