using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Policies;

/// <summary>A statement's <c>Action</c> or <c>NotAction</c>. Actions ignore case.</summary>
internal sealed class Actions(string[] patterns, bool isNegated)
{
    public const string Service = "execute-api";
    public const string Invoke = Service + ":invoke";

    private static readonly string[] AllOfService = [Invoke, Service + ":invalidatecache", Service + ":manageconnections"];

    public IReadOnlyList<string> Patterns => patterns;

    public bool IsNegated => isNegated;

    public bool CoversInvoke { get; } = patterns.Any(pattern => Matches(pattern, Invoke)) != isNegated;

    public static bool IsWellFormed(string pattern) =>
        pattern == "*" || (pattern.Contains(':') && !pattern.AsSpan().ContainsAnyExceptInRange('!', '~'));

    /// <summary>True if the pattern matches one of the actions that API Gateway checks for a request.</summary>
    public static bool IsKnown(string pattern) => Array.Exists(AllOfService, action => Matches(pattern, action));

    /// <summary>True if the pattern matches no known action, though its service or its action is close to one.</summary>
    public static bool IsMisspelled(string pattern)
    {
        if (IsKnown(pattern))
        {
            return false;
        }

        var service = pattern.Split(':')[0];
        return Spelling.Closest(service, [Service]) is not null || pattern.EndsWith(":invoke", StringComparison.OrdinalIgnoreCase);
    }

    private static bool Matches(string pattern, string lowerCaseAction) => Wildcard.IsMatch(pattern.ToLowerInvariant(), lowerCaseAction);
}
