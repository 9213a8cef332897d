namespace ExtAuthz.Core.Paths;

/// <summary>How an API type treats slashes. Doubled slashes at the start are always collapsed.</summary>
/// <param name="CollapsesInnerSlashes">Whether <c>/a//b</c> is <c>/a/b</c>.</param>
/// <param name="SplitsAtEncodedSlash">Whether <c>%2F</c>, where it is allowed, separates segments.</param>
/// <param name="CountsFinalSlash">Whether <c>/a/</c> differs from <c>/a</c>, and a greedy variable may be empty.</param>
internal sealed record SlashRules(bool CollapsesInnerSlashes, bool SplitsAtEncodedSlash, bool CountsFinalSlash);
