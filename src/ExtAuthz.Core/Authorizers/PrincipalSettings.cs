using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Authorizers;

/// <summary>Settings that name AWS principals.</summary>
internal static class PrincipalSettings
{
    /// <summary>An entry of <c>grantInvoke</c>, which may have wildcards.</summary>
    public static string ParseGrant(string text)
    {
        var isPattern = text == "*" || text.StartsWith("arn:", StringComparison.Ordinal);
        return isPattern ? text : ParseArn(text);
    }

    public static string ParseArn(string text)
    {
        if (PrincipalArn.Parse(text) is null)
        {
            throw new SyntaxException(
                $"{SafeText.Quote(text)} is not a principal's ARN", "write it like `arn:aws:iam::123456789012:user/reports`");
        }

        return text;
    }
}
