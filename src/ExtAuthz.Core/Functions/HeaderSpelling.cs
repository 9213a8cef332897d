namespace ExtAuthz.Core.Functions;

/// <summary>Envoy sends header names in lower case, but functions of the older events read them as clients write them.</summary>
internal sealed class HeaderSpelling(IEnumerable<string> configured)
{
    private static readonly Dictionary<string, string[]> Usual = """
        Accept Accept-Charset Accept-Encoding Accept-Language Access-Control-Request-Headers Access-Control-Request-Method Authorization
        Cache-Control Connection Content-Encoding Content-Length Content-Type Cookie Date Forwarded Host If-Match If-Modified-Since
        If-None-Match If-Unmodified-Since Origin Pragma Range Referer Sec-WebSocket-Extensions Sec-WebSocket-Key Sec-WebSocket-Protocol
        Sec-WebSocket-Version Upgrade User-Agent Via X-Amz-Date X-Amz-Security-Token X-Amzn-Trace-Id X-Forwarded-For X-Forwarded-Host
        X-Forwarded-Port X-Forwarded-Proto X-Requested-With CloudFront-Forwarded-Proto CloudFront-Viewer-Country
        """.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries)
        .ToDictionary(name => name.ToLowerInvariant(), name => new[] { name });

    private readonly Dictionary<string, string[]> _configured =
        configured.Distinct().GroupBy(name => name.ToLowerInvariant()).ToDictionary(same => same.Key, same => same.ToArray());

    /// <summary>A header that the config spells in several ways stands under each.</summary>
    public string[] Of(string lowerCase) => _configured.GetValueOrDefault(lowerCase) ?? Usual.GetValueOrDefault(lowerCase) ?? [lowerCase];

    /// <summary>API Gateway's 1.0 event has three names in lower case, so a function written against it may read either.</summary>
    public string[] InVersion1(string lowerCase) => lowerCase switch
    {
        "authorization" => [.. Of(lowerCase).Union([lowerCase])],
        "accept" or "accept-encoding" => [.. _configured.GetValueOrDefault(lowerCase, []).Union([lowerCase])],
        _ => Of(lowerCase),
    };
}
