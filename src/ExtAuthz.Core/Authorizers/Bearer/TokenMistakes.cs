namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>Recognizes what clients send by mistake in place of a bearer token. No description quotes the client's own text.</summary>
internal static class TokenMistakes
{
    private static readonly string[] SchemesWithParameters = ["Digest", "AWS4-HMAC-SHA256", "OAuth", "Hawk", "Signature"];
    private static readonly string[] OtherSchemes =
        [.. SchemesWithParameters, "Basic", "DPoP", "Negotiate", "NTLM", "Token", "JWT", "ApiKey"];
    private static readonly string[] UnsetValues = ["undefined", "null", "None", "nil", "[object Object]", "[object Promise]"];

    /// <summary>True if the value is of a kind that has commas, which then do not mean that two headers were joined.</summary>
    public static bool HasOwnCommas(string value) =>
        (value.StartsWith('{') || FindScheme(value, SchemesWithParameters) is not null)
        && !value.Contains("Bearer ", StringComparison.OrdinalIgnoreCase);

    /// <summary>The rest of a sentence that starts with "the token", or null if no usual mistake fits.</summary>
    /// <param name="token">A value that was rejected, without its first <c>Bearer</c>.</param>
    public static string? Describe(string token)
    {
        if (token.Length == 0)
        {
            return "is empty";
        }

        if (Array.Find(UnsetValues, value => value == token) is { } unset)
        {
            return $"is the text `{unset}`, so the client had no token to send";
        }

        return DescribePrefix(token) ?? DescribeWrapping(token) ?? DescribeCharacters(token);
    }

    private static string? DescribePrefix(string token)
    {
        if (FindScheme(token, OtherSchemes) is { } scheme)
        {
            return $"has the `{scheme}` scheme, not `Bearer`";
        }

        if (FindScheme(token, ["Bearer"]) is not null)
        {
            return "has `Bearer` twice";
        }

        if (token.StartsWith("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return "needs a space after `Bearer`, and nothing else";
        }

        return token.StartsWith("Authorization:", StringComparison.OrdinalIgnoreCase) ? "starts with the header's name" : null;
    }

    private static string? DescribeWrapping(string token)
    {
        // Python prints bytes as b'...'.
        if (token[0] is '"' or '\'' or '`' || token.StartsWith("b'", StringComparison.Ordinal))
        {
            return "is in quotes";
        }

        if (token[0] is '$' or '<' || token.StartsWith("{{", StringComparison.Ordinal))
        {
            return "looks like a placeholder that was not filled in, or still has a placeholder's brackets";
        }

        return token[0] == '{' ? "is JSON; send only the value of `access_token`" : null;
    }

    private static string? DescribeCharacters(string token)
    {
        if (token.Contains(';') && token.Contains('='))
        {
            return "looks like a list of cookies; name one with `identitySource: $request.cookie.NAME`";
        }

        if (token.Any(char.IsWhiteSpace))
        {
            return "contains white space, or has an unknown scheme";
        }

        return token.Contains('%') ? "looks percent-encoded" : null;
    }

    private static string? FindScheme(string value, string[] schemes)
    {
        var firstWord = value.Split(' ', 2)[0];
        return Array.Find(schemes, scheme => scheme.Equals(firstWord, StringComparison.OrdinalIgnoreCase));
    }
}
