using System.Collections.Immutable;
using System.Text.Json;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Authorizers.Jwt;

internal static class Scopes
{
    /// <summary>A route's or the defaults' <c>scopes</c>. Null when the key is absent.</summary>
    public static ImmutableArray<string>? Read(Setting? scopes) => scopes is null ? null : [.. scopes.List(Parse)];

    /// <summary>A token's scopes, from <c>scope</c> or else <c>scp</c>, spaced or as an array.</summary>
    public static string[] Of(Value claims) => (claims["scope"] is { IsMissing: false } scope ? scope : claims["scp"]).Json switch
    {
        { ValueKind: JsonValueKind.String } text => text.GetString()!.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        { ValueKind: JsonValueKind.Array } list =>
            [
                .. list.EnumerateArray()
                    .Where(each => each.ValueKind == JsonValueKind.String)
                    .Select(each => each.GetString()!)
                    .Where(each => each.Length > 0),
            ],
        _ => [],
    };

    /// <summary>Any one of the route's scopes is enough.</summary>
    public static Refusal? Check(Check check, Route route)
    {
        if (route.Scopes.Length == 0)
        {
            return null;
        }

        var held = (check.Identity as TokenIdentity)?.Scopes ?? [];
        foreach (var scope in route.Scopes)
        {
            if (held.AsSpan().Contains(scope))
            {
                check.Explanation?.Add("scopes", Compare(route, held));
                return null;
            }
        }

        return new Refusal(Reason.MissingScope, Compare(route, held));
    }

    private static string Compare(Route route, string[] held) =>
        $"expected one of {SafeText.QuoteAll(route.Scopes)}; "
        + $"the token has {(held.Length == 0 ? "no scopes" : SafeText.QuoteAll(held.Take(20)))}";

    // RFC 6749's characters, which are also safe in www-authenticate.
    private static string Parse(string scope) => scope.AsSpan().ContainsAnyExceptInRange('!', '~') || scope.AsSpan().ContainsAny('"', '\\')
        ? throw new SyntaxException(
            $"{SafeText.Quote(scope)} is not one scope", "write a list such as `[read, write]`, in printable ASCII without quotes or `\\`")
        : scope;
}
