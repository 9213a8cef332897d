using ExtAuthz.Core.Context;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Terminal;

/// <summary>Masks a request's credentials in output, which users paste into tickets. A mapped header or a function may echo them.</summary>
internal sealed class CredentialMask(Request request, Explanation explanation)
{
    // A shorter value is more likely a name than a secret, and could match by chance.
    private const int MinSecretLength = 16;
    private const string Mask = "[hidden]";

    private static readonly string[] CredentialHeaders = ["authorization", "cookie", "x-api-key", "x-amz-security-token"];

    private readonly string[] _secrets = FindSecrets(request, explanation);

    public string Apply(string text)
    {
        foreach (var secret in _secrets)
        {
            text = MaskSecret(text, secret);
        }

        return text;
    }

    private static string[] FindSecrets(Request request, Explanation explanation)
    {
        var headerValues = CredentialHeaders.Select(name => request.Headers[name]).OfType<string>();
        return
        [
            .. headerValues.Concat(explanation.Credentials)
                .SelectMany(value => value.Split([' ', ';']))
                .Where(part => part.Length >= MinSecretLength),
        ];
    }

    // Searches for the secret's prefix, since messages truncate long values.
    private static string MaskSecret(string text, string secret)
    {
        var prefix = secret[..MinSecretLength];
        var start = text.IndexOf(prefix, StringComparison.Ordinal);
        while (start >= 0)
        {
            var end = start + text.AsSpan(start).CommonPrefixLength(secret);
            text = text[..start] + Mask + text[end..];
            start = text.IndexOf(prefix, start + Mask.Length, StringComparison.Ordinal);
        }

        return text;
    }
}
