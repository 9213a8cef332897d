using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>An <c>identityValidationExpression</c>: a regular expression that the whole token must match.</summary>
internal sealed class ValidationExpression(Regex anchored)
{
    private static readonly TimeSpan BacktrackingTimeout = TimeSpan.FromMilliseconds(50);

    /// <exception cref="SyntaxException">The pattern is not a regular expression.</exception>
    public static ValidationExpression Parse(string pattern)
    {
        try
        {
            // Parse the bare pattern first, so that a stray `)` cannot escape the anchors.
            _ = new Regex(pattern, RegexOptions.CultureInvariant);
            return new ValidationExpression(Compile($@"\A(?:{pattern})\z"));
        }
        catch (RegexParseException error)
        {
            throw new SyntaxException($"{SafeText.Quote(pattern)} is not a regular expression ({error.Error})", "correct it");
        }
    }

    /// <summary>A match that times out counts as no match.</summary>
    public bool Matches(string token)
    {
        try
        {
            return anchored.IsMatch(token);
        }
        catch (RegexMatchTimeoutException)
        {
            return false;
        }
    }

    // Most patterns run in linear time. One that needs backtracking gets a timeout instead.
    private static Regex Compile(string pattern)
    {
        try
        {
            return new Regex(pattern, RegexOptions.CultureInvariant | RegexOptions.NonBacktracking);
        }
        catch (NotSupportedException)
        {
            return new Regex(pattern, RegexOptions.CultureInvariant, BacktrackingTimeout);
        }
    }
}
