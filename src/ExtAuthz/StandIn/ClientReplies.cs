using System.Globalization;
using System.Text;
using Envoy.Service.Auth.V3;
using Grpc.Core;

namespace ExtAuthz.StandIn;

/// <summary>Writes the replies that do not come from a backend: the service's denials, and the proxy's own failures.</summary>
internal static class ClientReplies
{
    private const string GrpcContentType = "application/grpc";

    public static Task SendDenialAsync(HttpContext http, DeniedHttpResponse? denial)
    {
        foreach (var option in denial?.Headers ?? [])
        {
            var (name, value) = AnswerEdits.Read(option);
            http.Response.Headers.Append(name, value);
        }

        var status = denial?.Status?.Code is { } code and >= 200 ? code : 403;
        return SendAsync(http, status, denial?.Body ?? "");
    }

    /// <summary>The same JSON as the <c>local_reply_config</c> that <c>extauthz envoy</c> writes.</summary>
    public static Task SendFailureAsync(HttpContext http, int status)
    {
        var message = status switch
        {
            400 => "Bad Request",
            404 => "Not Found",
            413 => "Request Entity Too Large",
            500 => "Internal Server Error",
            503 => "Service Unavailable",
            _ => null,
        };
        http.Response.Clear();
        http.Response.ContentType = "application/json";
        return SendAsync(http, status, message is null ? "" : $$"""{"message":"{{message}}"}""" + "\n");
    }

    private static async Task SendAsync(HttpContext http, int status, string body)
    {
        var response = http.Response;
        if (IsGrpc(http.Request))
        {
            response.ContentType = GrpcContentType;
            response.Headers.GrpcStatus = GrpcStatusOf(status).ToString("D");
            response.Headers.GrpcMessage = EncodeGrpcMessage(body);
            return;
        }

        response.StatusCode = status;
        response.ContentType = body == "" ? null : response.ContentType ?? "text/plain";
        if (!HttpProtocol.IsHttp2(http.Request.Protocol) && (status == 400 || http.Request.Headers.Upgrade.Count > 0))
        {
            response.Headers.Connection = "close";
        }

        if (status is not (204 or 304))
        {
            var bytes = Encoding.UTF8.GetBytes(body);
            response.ContentLength = bytes.Length;
            await response.Body.WriteAsync(bytes);
        }
    }

    private static bool IsGrpc(HttpRequest request) => request.ContentType?.Split('+')[0] == GrpcContentType;

    private static StatusCode GrpcStatusOf(int status) => status switch
    {
        400 => StatusCode.Internal,
        401 => StatusCode.Unauthenticated,
        403 => StatusCode.PermissionDenied,
        404 => StatusCode.Unimplemented,
        429 or 502 or 503 or 504 => StatusCode.Unavailable,
        _ => StatusCode.Unknown,
    };

    private static string EncodeGrpcMessage(string text)
    {
        var encoded = new StringBuilder();
        foreach (var each in Encoding.UTF8.GetBytes(text))
        {
            var isPlain = each is >= (byte)' ' and <= (byte)'~' and not (byte)'%';
            encoded.Append(isPlain ? ((char)each).ToString() : "%" + each.ToString("X2", CultureInfo.InvariantCulture));
        }

        return encoded.ToString();
    }
}
