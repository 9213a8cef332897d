using ExtAuthz.Core.Context;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Terminal;

/// <summary>Finds the secrets in a request, each in every form in which a function may repeat it.</summary>
internal static class RequestSecrets
{
    // A shorter word is more likely a name or a scheme than a secret, and could match by chance.
    private const int MinWordLength = 16;

    // Cookies and keys hold nothing but their value, so a shorter one counts.
    private const int MinValueLength = 8;

    private static readonly char[] Quotes = ['"', '\''];
    private static readonly string[] CredentialHeaders = ["authorization", "proxy-authorization", "x-api-key", "x-amz-security-token"];
    private static readonly string[] CredentialParameters = ["X-Amz-Signature", "X-Amz-Security-Token", "access_token"];

    public static IEnumerable<string> Find(Request request, Explanation explanation)
    {
        var query = Core.Requests.QueryString.Parse(request.Query);
        var credentials = CredentialHeaders.SelectMany(request.Headers.All)
            .Concat(CredentialParameters.SelectMany(name => query[name]))
            .Concat(explanation.Credentials);
        var words = credentials.SelectMany(Words).Where(word => word.Length >= MinWordLength);

        var cookies = Cookies.Parse(request.Headers).SelectMany(values => values);
        var values = cookies.Concat(request.Headers.All("x-api-key")).Where(value => value.Length >= MinValueLength);
        return words.Concat(values).SelectMany(WithUrlEncodings);
    }

    /// <summary>Each word, without its quotes, and the value of each that is a <c>name=value</c> pair.</summary>
    private static IEnumerable<string> Words(string credential)
    {
        foreach (var word in credential.Split([' ', ';']))
        {
            yield return word.Trim(Quotes);
            foreach (var part in word.Split([',', .. Quotes]))
            {
                yield return part;
                yield return part[(part.IndexOf('=') + 1)..];
            }
        }
    }

    private static string[] WithUrlEncodings(string secret) => [secret, Uri.UnescapeDataString(secret), Uri.EscapeDataString(secret)];
}
