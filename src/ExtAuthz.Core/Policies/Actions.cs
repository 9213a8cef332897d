namespace ExtAuthz.Core.Policies;

/// <summary>A statement's <c>Action</c> or <c>NotAction</c>. Actions ignore case.</summary>
internal sealed class Actions(string[] patterns, bool isNegated)
{
    public const string Invoke = "execute-api:invoke";

    public bool CoversInvoke { get; } = patterns.Any(pattern => Matches(pattern, Invoke)) != isNegated;

    public static bool IsWellFormed(string pattern) =>
        pattern == "*" || (pattern.Contains(':') && !pattern.AsSpan().ContainsAnyExceptInRange('!', '~'));

    private static bool Matches(string pattern, string lowerCaseAction) => Wildcard.IsMatch(pattern.ToLowerInvariant(), lowerCaseAction);
}
