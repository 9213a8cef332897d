using ExtAuthz.Core.Context;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Terminal;

/// <summary>Keeps a request's credentials out of output that gets pasted around. A mapped header or a function may repeat them.</summary>
internal sealed class Credentials(Request request, Explanation explanation)
{
    // Anything shorter is more likely a name than a secret, and could match by chance.
    private const int Shortest = 16;
    private const string Mask = "[hidden]";

    private static readonly string[] UsualHeaders = ["authorization", "cookie", "x-api-key", "x-amz-security-token"];

    private readonly string[] _secrets =
    [
        .. UsualHeaders.Select(name => request.Headers[name]).Concat(explanation.Credentials)
            .SelectMany(value => value?.Split([' ', ';'], StringSplitOptions.RemoveEmptyEntries) ?? [])
            .Where(part => part.Length >= Shortest),
    ];

    /// <summary>Also hides the start of a credential, since messages cut long values short.</summary>
    public string Hide(string text)
    {
        foreach (var secret in _secrets)
        {
            for (var at = 0; (at = text.AsSpan(at).IndexOf(secret.AsSpan(0, Shortest)) is >= 0 and var next ? at + next : -1) >= 0;)
            {
                text = string.Concat(text.AsSpan(0, at), Mask, text.AsSpan(at + text.AsSpan(at).CommonPrefixLength(secret)));
                at += Mask.Length;
            }
        }

        return text;
    }
}
