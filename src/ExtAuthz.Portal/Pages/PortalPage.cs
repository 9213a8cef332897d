using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Settings;
using ExtAuthz.Portal.Staff;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace ExtAuthz.Portal.Pages;

/// <summary>A page for a signed-in user. An uncaught <see cref="ProblemException"/> becomes the problem page.</summary>
internal abstract class PortalPage : PageModel
{
    public const string NoticeKey = "notice";

    public StaffMember Visitor => field ??= StaffMember.Of(User, HttpContext.RequestServices.GetRequiredService<PortalSettings>())!;

    /// <summary>Shown above a form, which keeps what the user typed.</summary>
    public Problem? FormProblem { get; private set; }

    public override async Task OnPageHandlerExecutionAsync(PageHandlerExecutingContext context, PageHandlerExecutionDelegate next)
    {
        TakeNotice();

        // Razor Pages would render the page with nothing loaded.
        if (context.HandlerMethod is null)
        {
            context.Result = StatusCode(StatusCodes.Status405MethodNotAllowed);
            return;
        }

        var executed = await next();
        if (executed.Exception is ProblemException error)
        {
            error.Problem.ShowOn(HttpContext);
            executed.Result = new EmptyResult();
            executed.ExceptionHandled = true;
        }
    }

    /// <summary>Shown once, on the page that follows the redirect.</summary>
    protected void Notify(string message) => TempData[NoticeKey] = message;

    protected PageResult PageWith(Problem problem)
    {
        FormProblem = problem;
        return new PageResult { StatusCode = problem.Status };
    }

    /// <summary>Shows the form again. If its data cannot be loaded either, the first problem is the one to report.</summary>
    protected async Task<PageResult> ReloadWithAsync(ProblemException error, Func<Task> load)
    {
        try
        {
            await load();
            return PageWith(error.Problem);
        }
        catch (ProblemException)
        {
            throw error;
        }
    }

    // The problem page is rendered after the cookie is written, so a notice that the layout took would never be used up.
    private void TakeNotice()
    {
        var notice = TempData[NoticeKey];

        // A form never follows a redirect, so the notice is about something else.
        if (HttpMethods.IsGet(Request.Method))
        {
            HttpContext.Items[NoticeKey] = notice;
        }
    }
}
