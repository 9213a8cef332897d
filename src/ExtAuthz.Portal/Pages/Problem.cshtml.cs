using ExtAuthz.Portal.Problems;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace ExtAuthz.Portal.Pages;

/// <summary>The body of every error response, whatever the request's method. It needs no session, since sign-in can fail too.</summary>
[AllowAnonymous]
[IgnoreAntiforgeryToken]
internal sealed class ProblemModel : PageModel
{
    public const string Path = "/problem";

    public Problem Shown { get; private set; } = null!;

    public override void OnPageHandlerExecuting(PageHandlerExecutingContext context)
    {
        var features = HttpContext.Features;
        var isSignedIn = User.Identity?.IsAuthenticated == true;
        var followsException = features.Get<IExceptionHandlerFeature>() is not null;
        if (!followsException && features.Get<IStatusCodeReExecuteFeature>() is null)
        {
            context.Result = isSignedIn ? NotFound() : Challenge();
            return;
        }

        Shown = followsException && !isSignedIn
            ? new Problem(503, "Sign-in is unavailable", "The portal cannot use its sign-in provider. Its log has the cause.")
            : features.Get<Problem>() ?? Problem.ForStatus(Response.StatusCode);
        Response.StatusCode = Shown.Status;
    }
}
