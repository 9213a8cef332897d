using ExtAuthz.Portal.Audit;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Mvc;

namespace ExtAuthz.Portal.Pages;

internal sealed class SignOutModel(AuditLog audit) : PortalPage
{
    public async Task<IActionResult> OnPostAsync()
    {
        audit.Write(new AuditEntry("sign_out", Visitor), AuditOutcome.Done);
        await HttpContext.SignOutAsync(CookieAuthenticationDefaults.AuthenticationScheme);
        return RedirectToPage("/SignedOut");
    }
}
