using System.Numerics;

namespace ExtAuthz.Core.Policies;

/// <summary>
/// Matches an ARN field by field, so that a colon in a request's path cannot pass for one of the ARN's five separators.
/// See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_elements_resource.html.
/// </summary>
internal static class ArnPattern
{
    public const int Separators = 5;

    /// <summary>True if the pattern is <c>*</c> or reaches an ARN's last field. A shorter one would match nothing.</summary>
    public static bool IsWellFormed(string pattern)
    {
        if (!pattern.StartsWith("arn:", StringComparison.Ordinal))
        {
            return pattern == "*";
        }

        var hasAllFields = pattern.AsSpan().Count(':') >= Separators;
        var starReplacesInnerFields = pattern.Contains("*:", StringComparison.Ordinal) && pattern.Contains('/');
        return hasAllFields || starReplacesInnerFields || pattern.EndsWith('*');
    }

    public static bool IsMatch(ReadOnlySpan<char> pattern, ReadOnlySpan<char> arn)
    {
        if (Wildcard.NeedsCodePoints(pattern, arn))
        {
            return IsMatch(Wildcard.PatternCodePoints(pattern), Wildcard.CodePoints(arn));
        }

        // Most patterns spell out the first fields, which one comparison settles.
        var common = pattern[..pattern.CommonPrefixLength(arn)];
        var equalFields = common.Count(':');
        if (equalFields == Separators)
        {
            var lastField = common.LastIndexOf(':') + 1;
            return Wildcard.IsMatch(pattern[lastField..], arn[lastField..], '*', '?');
        }

        return IsMatch(pattern, arn, Separators, '*', '?');
    }

    public static bool IsMatch(ReadOnlySpan<int> pattern, ReadOnlySpan<int> arn) =>
        IsMatch(pattern, arn, Separators, Wildcard.AnyRun, Wildcard.AnyOne);

    // Matches the first field, then recurses on the rest.
    private static bool IsMatch<T>(ReadOnlySpan<T> pattern, ReadOnlySpan<T> arn, int separatorsLeft, T anyRun, T anyOne)
        where T : struct, IBinaryInteger<T>
    {
        if (separatorsLeft == 0)
        {
            return Wildcard.IsMatch(pattern, arn, anyRun, anyOne);
        }

        var colon = T.CreateTruncating(':');
        var arnFieldLength = arn.IndexOf(colon);
        var patternFieldLength = pattern.IndexOf(colon);
        var patternEndsHere = patternFieldLength < 0;
        var patternField = patternEndsHere ? pattern : pattern[..patternFieldLength];
        if (arnFieldLength < 0 || !Wildcard.IsMatch(patternField, arn[..arnFieldLength], anyRun, anyOne))
        {
            return false;
        }

        var restOfArn = arn[(arnFieldLength + 1)..];
        var endsInStar = patternField.EndsWith(anyRun);
        if (patternEndsHere)
        {
            return endsInStar && restOfArn.Count(colon) >= separatorsLeft - 1;
        }

        // A star that ends a field also covers the fields that the pattern omits, and no more.
        var omitsFields = pattern.Count(colon) < separatorsLeft;
        var patternFromStar = endsInStar ? pattern[(patternFieldLength - 1)..] : [];
        if (endsInStar && omitsFields && IsMatch(patternFromStar, restOfArn, separatorsLeft - 1, anyRun, anyOne))
        {
            return true;
        }

        return IsMatch(pattern[(patternFieldLength + 1)..], restOfArn, separatorsLeft - 1, anyRun, anyOne);
    }
}
