using Microsoft.AspNetCore.Http.Features;

namespace ExtAuthz.StandIn;

/// <summary>A signature covers the body, so the check of a signed request waits for all of it.</summary>
internal static class SignedBodies
{
    /// <summary>True if the request has a body and claims a signature. As in Envoy's routes, the match is on the raw text.</summary>
    public static bool HasOne(ProxiedRequest request, HttpContext http)
    {
        if (request.IsWebSocket || http.Features.Get<IHttpRequestBodyDetectionFeature>() is { CanHaveBody: false })
        {
            return false;
        }

        var query = request.Target.Split('?', 2).ElementAtOrDefault(1) ?? "";
        var isPresigned = query.Split('&').Any(parameter => parameter.Split('=')[0] == "X-Amz-Algorithm");
        return isPresigned || request.Headers["authorization"]?.StartsWith("AWS4-HMAC-SHA256", StringComparison.Ordinal) == true;
    }

    /// <exception cref="LocalReplyException">The body is too large or incomplete.</exception>
    public static async Task<byte[]> ReadAsync(HttpContext http, int maxBytes)
    {
        using var body = new MemoryStream();
        var chunk = new byte[16 * 1024];
        try
        {
            while (await http.Request.Body.ReadAsync(chunk, http.RequestAborted) is var count and > 0)
            {
                if (body.Length + count > maxBytes)
                {
                    throw new LocalReplyException(413, $"the signed body is larger than `maxBodyBytes`, which is {maxBytes}");
                }

                body.Write(chunk, 0, count);
            }
        }
        catch (IOException)
        {
            throw new LocalReplyException(400, "the body is malformed or incomplete");
        }

        return body.ToArray();
    }
}
