using System.Collections.Immutable;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Scopes;

/// <summary>A route's <c>scopes</c>: reads the setting, and checks a caller against it.</summary>
internal static class ScopeCheck
{
    private const int MaxScopesShown = 20;

    // Up to this many, a scan costs less than building a set.
    private const int MaxScopesScanned = 32;

    /// <summary>Null when the key is absent.</summary>
    public static ImmutableArray<string>? Read(Setting? scopes) => scopes is null ? null : [.. scopes.List(ParseScope)];

    /// <summary>Any one of the route's scopes is enough.</summary>
    public static Denial? Check(CheckContext context)
    {
        var required = context.RouteScopes;
        if (required.IsEmpty)
        {
            return null;
        }

        var granted = context.Identity?.Scopes ?? [];
        var grantedSet = required.Length > MaxScopesScanned && granted.Length > MaxScopesScanned ? granted.ToHashSet() : null;
        foreach (var scope in required)
        {
            if (grantedSet?.Contains(scope) ?? granted.AsSpan().Contains(scope))
            {
                context.Explanation?.Add("scopes", DescribeScopes(required, granted));
                return null;
            }
        }

        return new Denial(Reason.MissingScope, DescribeScopes(required, granted));
    }

    /// <summary>Only the characters of RFC 6749, section 3.3, which are also safe in <c>www-authenticate</c>.</summary>
    public static bool HasValidCharacters(string scope) =>
        !scope.AsSpan().ContainsAnyExceptInRange('!', '~') && !scope.AsSpan().ContainsAny('"', '\\');

    private static string DescribeScopes(ImmutableArray<string> required, string[] granted)
    {
        var found = granted.Length == 0 ? "no scopes" : SafeText.QuoteAll(granted.Take(MaxScopesShown));
        return $"expected one of {SafeText.QuoteAll(required.Take(MaxScopesShown))}; the token has {found}";
    }

    private static string ParseScope(string scope)
    {
        if (!HasValidCharacters(scope))
        {
            throw new SyntaxException(
                $"{SafeText.Quote(scope)} is not one scope",
                "write a list such as `[read, write]`, in printable ASCII without quotes or `\\`");
        }

        return scope;
    }
}
