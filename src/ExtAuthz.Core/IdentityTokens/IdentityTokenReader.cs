using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.IdentityTokens;

/// <summary>Reads <c>api.identityToken</c>.</summary>
internal static class IdentityTokenReader
{
    private const int MaxKeys = 10;
    private const int MaxClaims = 50;

    private static readonly string[] StandardClaims = ["iss", "sub", "aud", "scope", "iat", "exp", "nbf"];

    public static IdentityTokenSettings Read(Setting setting)
    {
        var section = setting.Section("keyFile", "issuer", "claims", "header", "ttl");
        return new IdentityTokenSettings(
            ReadKeys(section.Required("keyFile", "name a PEM file with an EC P-256 or RSA private key")),
            section.Required("issuer", "give the `iss` that backends will expect, such as `https://gateway.example`")?.Text() ?? "",
            ReadClaims(section["claims"]),
            section["header"]?.Parse(ParseHeader) ?? HeaderNames.IdentityToken,
            section["ttl"]?.Duration(TimeSpan.FromSeconds(2), TimeSpan.FromHours(1)) ?? TimeSpan.FromMinutes(5));
    }

    private static List<IdentityTokenKey> ReadKeys(Setting? keyFile)
    {
        var files = keyFile?.Items(allowNone: false) ?? [];

        // The error for a missing file would quote its name.
        if (files.Exists(file => LooksLikeKey(file.Text())))
        {
            keyFile!.Error("`keyFile` takes the name of a file, but this looks like the key itself", "write the path, without `${file:}`");
            return [];
        }

        if (files.Count > MaxKeys)
        {
            keyFile!.Error($"there are more than {MaxKeys} keys", "remove the old ones");
        }

        return [.. files.Take(MaxKeys).Select((file, index) => ReadKey(file, mustSign: index == 0)).OfType<IdentityTokenKey>()];
    }

    // A key in base64 starts with `M`, and a PEM file in base64 with `LS0t`.
    private static bool LooksLikeKey(string? text)
    {
        if (text is null)
        {
            return false;
        }

        var isBase64 = text.Length >= 60 && text[0] is 'M' or 'L' && !text.Contains('.');
        return text.Contains("-----") || text.StartsWith('{') || isBase64;
    }

    private static IdentityTokenKey? ReadKey(Setting file, bool mustSign)
    {
        try
        {
            return file.FileContent() is { } pem ? PemKeys.Read(pem, mustSign) : null;
        }
        catch (SyntaxException error)
        {
            file.Error($"the file {file.Shown} {error.Message}", error.Fix);
            return null;
        }
    }

    private static List<(string Name, Template Value)> ReadClaims(Setting? setting)
    {
        var entries = setting?.Entries() ?? [];
        if (entries.Count > MaxClaims)
        {
            setting!.Error($"there are more than {MaxClaims} claims", "map `$context.authorizer` to one claim instead");
        }

        List<(string, Template)> claims = [];
        foreach (var (key, value) in entries)
        {
            if (StandardClaims.Contains(value.Name))
            {
                key.Error($"the claim {key.Shown} is set by the service", "choose another name");
            }

            if (value.ParseExpression(ParseClaim) is { } template)
            {
                claims.Add((value.Name, template));
            }
        }

        return claims;
    }

    private static Template ParseClaim(string text)
    {
        var template = Template.Parse(text);
        if (template.Variables.Any(variable => variable.Origin == VariableOrigin.UserInfo))
        {
            throw new SyntaxException("userInfo is loaded only on the routes that use it", "map it to a header instead");
        }

        return template;
    }

    private static string ParseHeader(string text)
    {
        var name = text.ToLowerInvariant();
        var isReserved = name == HeaderNames.Invocation || (HeaderNames.IsReserved(name) && name != HeaderNames.Authorization);
        if (!HeaderNames.IsValid(name) || isReserved)
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not a header that can be set", "choose a name such as `x-auth-jwt`");
        }

        return name;
    }
}
