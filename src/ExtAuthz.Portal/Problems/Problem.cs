namespace ExtAuthz.Portal.Problems;

/// <summary>What the user is told when a request does not succeed. Text in backticks is shown as code.</summary>
internal sealed record Problem(int Status, string Title, string Message)
{
    public static Problem ForStatus(int status) => status switch
    {
        400 => new(status, "The request was not accepted", "Nothing was changed. Go back, reload the page and try again."),
        401 => new(status, "Your session has ended", "Nothing was changed. Sign in and try again."),
        403 => new(status, "For administrators only", "Your account is not in the group that administers this portal."),
        404 => new(status, "Not found", "There is no such page."),
        405 => new(status, "The request was not accepted", "This page does not take that method."),
        _ => new(status, "Something went wrong", "The portal's log has the cause. Check the result before you try again."),
    };

    public static Problem Invalid(string message) => new(400, "Nothing was changed", message);

    public static Problem Forbidden(string message) => new(403, "Not allowed", message);

    public static Problem NotFound(string message) => new(404, "Not found", message);

    public static Problem Conflict(string message) => new(409, "Nothing was changed", message);

    /// <summary>Leaves the response empty, so that the problem page fills it.</summary>
    public void ShowOn(HttpContext http)
    {
        http.Features.Set(this);
        http.Response.StatusCode = Status;
    }
}
