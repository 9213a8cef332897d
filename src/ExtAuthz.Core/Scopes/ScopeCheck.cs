using System.Collections.Immutable;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Scopes;

/// <summary>A route's <c>scopes</c>: how they are written, and the step that checks them.</summary>
internal static class ScopeCheck
{
    private const int MaxScopesShown = 20;

    /// <summary>Null when the key is absent.</summary>
    public static ImmutableArray<string>? Read(Setting? scopes) => scopes is null ? null : [.. scopes.List(Parse)];

    /// <summary>Any one of the route's scopes is enough.</summary>
    public static Denial? Check(CheckContext context)
    {
        var required = context.RouteScopes;
        if (required.IsEmpty)
        {
            return null;
        }

        var held = context.Identity?.Scopes ?? [];
        foreach (var scope in required)
        {
            if (held.AsSpan().Contains(scope))
            {
                context.Explanation?.Add("scopes", Compare(required, held));
                return null;
            }
        }

        return new Denial(Reason.MissingScope, Compare(required, held));
    }

    private static string Compare(ImmutableArray<string> required, string[] held)
    {
        var found = held.Length == 0 ? "no scopes" : SafeText.QuoteAll(held.Take(MaxScopesShown));
        return $"expected one of {SafeText.QuoteAll(required)}; the token has {found}";
    }

    // RFC 6749's characters, which are also safe in www-authenticate.
    private static string Parse(string scope)
    {
        if (scope.AsSpan().ContainsAnyExceptInRange('!', '~') || scope.AsSpan().ContainsAny('"', '\\'))
        {
            throw new SyntaxException(
                $"{SafeText.Quote(scope)} is not one scope",
                "write a list such as `[read, write]`, in printable ASCII without quotes or `\\`");
        }

        return scope;
    }
}
