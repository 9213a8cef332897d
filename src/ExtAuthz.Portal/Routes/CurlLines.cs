using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Portal.Routes;

/// <summary>Commands to paste into a POSIX shell. Every value is quoted, so none can become a command.</summary>
internal static class CurlLines
{
    private const string Break = " \\\n  ";

    /// <summary>Sets <c>TOKEN</c>. With no <c>scope</c> in the request, the token gets all the client's scopes.</summary>
    public static string ForToken(Uri tokenUrl, string clientId, string secret) =>
        $"TOKEN=$(curl -fsS {Quote(tokenUrl.AbsoluteUri)}{Break}-u {Quote($"{clientId}:{secret}")}{Break}-d grant_type=client_credentials |"
        + "\n  sed -nE 's/.*\"access_token\" *: *\"([^\"]+)\".*/\\1/p')";

    /// <summary>Uses <c>TOKEN</c>, and <c>API_KEY</c> if the route needs a key. Null if the route has no example.</summary>
    public static string? ForRoute(ApiRoute route)
    {
        if (route is not { Example: { } example, TokenSource: { } source })
        {
            return null;
        }

        var url = source.Origin == VariableOrigin.Query
            ? WithVariable($"{example.Url}?{Uri.EscapeDataString(source.Name)}=", "TOKEN")
            : Quote(example.Url);
        List<string> parts = [$"curl {MethodFlags(example.Method)} {url}"];
        if (source.Origin != VariableOrigin.Query)
        {
            parts.Add($"-H {WithVariable(TokenHeaderStart(source), "TOKEN")}");
        }

        if (route.NeedsApiKey)
        {
            parts.Add($"-H {WithVariable("x-api-key: ", "API_KEY")}");
        }

        parts.AddRange(example.Headers.Select(header => $"-H {Quote($"{header.Name}: {header.Value}")}"));
        if (example.Headers.Count > 0)
        {
            // A WebSocket handshake exists only in HTTP/1.1, and its connection would stay open.
            parts.Add("--http1.1 --max-time 5");
        }

        return string.Join(Break, parts);
    }

    // With -X HEAD, curl would wait for a body.
    private static string MethodFlags(string method) => method switch
    {
        "GET" => "-sSi",
        "HEAD" => "-sS --head",
        _ => $"-sSi -X {method}",
    };

    private static string TokenHeaderStart(Variable source)
    {
        if (source.Origin == VariableOrigin.Cookie)
        {
            return $"Cookie: {source.Name}=";
        }

        return source.HeaderName switch
        {
            "authorization" => "Authorization: Bearer ",
            IdentitySources.SubprotocolHeader => "Sec-WebSocket-Protocol: bearer, ",
            _ => $"{source.Name}: ",
        };
    }

    private static string WithVariable(string text, string variable)
    {
        var isSafeInDoubleQuotes = !text.AsSpan().ContainsAny("$`\\\"!");
        return isSafeInDoubleQuotes ? $"\"{text}${variable}\"" : $"{Quote(text)}\"${variable}\"";
    }

    private static string Quote(string text) => $"'{text.Replace("'", @"'\''")}'";
}
