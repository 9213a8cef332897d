using Microsoft.AspNetCore.Http;

namespace ExtAuthz.Demo.Hosting;

internal static class JsonReplies
{
    public static Task Reply(this HttpContext http, int status, object body)
    {
        http.Response.StatusCode = status;
        return http.Response.WriteAsJsonAsync(body);
    }
}
