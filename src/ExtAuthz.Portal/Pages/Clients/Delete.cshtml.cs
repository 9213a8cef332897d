using ExtAuthz.Core.Documents;
using ExtAuthz.Portal.Clients;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages.Clients;

internal sealed class DeleteModel(ClientAccess clients) : PortalPage
{
    public MachineClient Client { get; private set; } = null!;

    public async Task OnGetAsync([FromRoute] string id) => Client = await clients.GetAsync(Visitor, id);

    public async Task<IActionResult> OnPostAsync([FromRoute] string id)
    {
        var deleted = await clients.DeleteAsync(Visitor, id);
        Notify($"The client {SafeText.Quote(deleted.Name.Label)} is deleted.");
        return RedirectToPage("/Index");
    }
}
