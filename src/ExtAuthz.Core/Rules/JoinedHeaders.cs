using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Core.Rules;

/// <summary>Envoy can join two lines of a header with a comma for the check, and still send the backend both lines.</summary>
internal static class JoinedHeaders
{
    // One value of these holds commas by its own syntax.
    private static readonly HashSet<string> WithOwnCommas =
    [
        "accept", "accept-charset", "accept-encoding", "accept-language", "authorization", "cache-control", "connection", "cookie", "date",
        "if-match", "if-modified-since", "if-none-match", "if-unmodified-since", "range", "referer", "sec-ch-ua",
        "sec-websocket-extensions", "sec-websocket-protocol", "user-agent", "via", "x-forwarded-client-cert",
    ];

    public static bool MayBeJoined(Variable variable, CheckContext context) =>
        variable.Origin == VariableOrigin.Header
        && context.Request.Headers.Find(variable.HeaderName, out var line) == 1
        && line.Bytes.Span.Contains((byte)',')
        && !WithOwnCommas.Contains(variable.HeaderName);
}
