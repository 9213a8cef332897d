using ExtAuthz.Portal.Audit;
using ExtAuthz.Portal.Settings;
using ExtAuthz.Portal.Staff;
using Microsoft.AspNetCore.Mvc.Core.Infrastructure;
using Microsoft.AspNetCore.Mvc.Filters;

namespace ExtAuthz.Portal.Pages;

/// <summary>Audits forms without a valid antiforgery token, which never reach a page.</summary>
internal sealed class RejectedFormFilter(PortalSettings settings, AuditLog audit) : IAlwaysRunResultFilter
{
    public void OnResultExecuting(ResultExecutingContext context)
    {
        if (context.Result is IAntiforgeryValidationFailedResult)
        {
            var http = context.HttpContext;
            var detail = $"{http.Request.Method} {http.Request.Path} has no valid antiforgery token";
            audit.Write(new AuditEntry("submit_form", StaffMember.Of(http.User, settings)) { Detail = detail }, AuditOutcome.Refused);
        }
    }

    public void OnResultExecuted(ResultExecutedContext context)
    {
    }
}
