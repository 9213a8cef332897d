using System.Numerics;

namespace ExtAuthz.Core.Policies;

/// <summary>Matches an ARN field by field, so that a colon in a request's path cannot pass for one of the ARN's own five.</summary>
internal static class ArnPattern
{
    private const int Colons = 5;

    /// <summary>Whether the pattern is <c>*</c> or reaches an ARN's last field. One that stops short would match nothing.</summary>
    public static bool IsWellFormed(string pattern) => pattern == "*" || (pattern.StartsWith("arn:", StringComparison.Ordinal)
        && (pattern.AsSpan().Count(':') >= Colons || pattern.EndsWith('*')
            || (pattern.Contains("*:", StringComparison.Ordinal) && pattern.Contains('/'))));

    public static bool IsMatch(ReadOnlySpan<char> pattern, ReadOnlySpan<char> arn) =>
        pattern.Contains('?') && arn.ContainsAnyInRange('\uD800', '\uDFFF')
            ? IsMatch(Wildcard.CodePoints(pattern, wildcards: true), Wildcard.CodePoints(arn, wildcards: false))
            : IsMatch(pattern, arn, Colons, '*', '?');

    public static bool IsMatch(ReadOnlySpan<int> pattern, ReadOnlySpan<int> arn) =>
        IsMatch(pattern, arn, Colons, Wildcard.AnyRun, Wildcard.AnyOne);

    private static bool IsMatch<T>(ReadOnlySpan<T> pattern, ReadOnlySpan<T> arn, int colons, T anyRun, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        var colon = T.CreateTruncating(':');
        for (; colons > 0; colons--)
        {
            var end = arn.IndexOf(colon);
            var length = pattern.IndexOf(colon);
            var field = length < 0 ? pattern : pattern[..length];
            if (end < 0 || !Wildcard.IsMatch(field, arn[..end], anyRun, anyOne))
            {
                return false;
            }

            arn = arn[(end + 1)..];
            var isOpen = field.EndsWith(anyRun);
            if (length < 0)
            {
                return isOpen && arn.Count(colon) >= colons - 1;
            }

            // A star that ends a field also stands for the fields that the pattern leaves out, and for no more.
            if (isOpen && pattern.Count(colon) < colons && IsMatch(pattern[(length - 1)..], arn, colons - 1, anyRun, anyOne))
            {
                return true;
            }

            pattern = pattern[(length + 1)..];
        }

        return Wildcard.IsMatch(pattern, arn, anyRun, anyOne);
    }
}
