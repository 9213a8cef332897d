namespace ExtAuthz.Core.Functions;

/// <summary>Restores the case of header names. Envoy lowers them, but every event except 2.0 has the client's case.</summary>
/// <param name="configuredNames">Names as the config spells them.</param>
/// <param name="capitalizesOthers">Whether each word of a name that is neither configured nor well known gets a capital.</param>
internal sealed class HeaderSpelling(IEnumerable<string> configuredNames, bool capitalizesOthers = false)
{
    private static readonly HashSet<string> WellKnownNames = new(StringComparer.OrdinalIgnoreCase)
    {
        "Accept", "Accept-Charset", "Accept-Encoding", "Accept-Language", "Access-Control-Request-Headers", "Access-Control-Request-Method",
        "Authorization", "Cache-Control", "CloudFront-Forwarded-Proto", "CloudFront-Viewer-Country", "Connection", "Content-Encoding",
        "Content-Length", "Content-Type", "Cookie", "Date", "Forwarded", "Host", "If-Match", "If-Modified-Since", "If-None-Match",
        "If-Unmodified-Since", "Origin", "Pragma", "Range", "Referer", "Sec-WebSocket-Extensions", "Sec-WebSocket-Key",
        "Sec-WebSocket-Protocol", "Sec-WebSocket-Version", "Upgrade", "User-Agent", "Via", "X-Amz-Date", "X-Amz-Security-Token",
        "X-Amzn-Trace-Id", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Port", "X-Forwarded-Proto", "X-Requested-With",
    };

    private readonly ILookup<string, string> _configured = configuredNames.Distinct().ToLookup(name => name.ToLowerInvariant());

    public bool IsConfigured(string lowerCaseName) => _configured.Contains(lowerCaseName);

    /// <summary>Returns several spellings if the config has several.</summary>
    public string[] Of(string lowerCaseName)
    {
        if (IsConfigured(lowerCaseName))
        {
            return [.. _configured[lowerCaseName]];
        }

        if (WellKnownNames.TryGetValue(lowerCaseName, out var wellKnown))
        {
            return [wellKnown];
        }

        return [capitalizesOthers ? CapitalizeWords(lowerCaseName) : lowerCaseName];
    }

    /// <summary>API Gateway's 1.0 event lowers three names, so those also appear in lower case.</summary>
    public string[] InHttpV1(string lowerCaseName) => lowerCaseName switch
    {
        "authorization" => [.. Of(lowerCaseName).Union([lowerCaseName])],
        "accept" or "accept-encoding" => [.. _configured[lowerCaseName].Union([lowerCaseName])],
        _ => Of(lowerCaseName),
    };

    /// <summary>A backend's 1.0 event lowers only <c>accept</c>. No name is duplicated, since web frameworks would join the two.</summary>
    public string[] InHttpV1Proxy(string lowerCaseName) =>
        lowerCaseName == "accept" && !IsConfigured(lowerCaseName) ? [lowerCaseName] : Of(lowerCaseName);

    private static string CapitalizeWords(string name) => string.Create(name.Length, name, static (spelled, source) =>
    {
        for (var i = 0; i < source.Length; i++)
        {
            var startsWord = i == 0 || source[i - 1] == '-';
            spelled[i] = startsWord ? char.ToUpperInvariant(source[i]) : source[i];
        }
    });
}
