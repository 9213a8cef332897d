using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Functions;

/// <summary>Reads the settings that every kind of function has.</summary>
internal static class FunctionSettingsReader
{
    public static readonly string[] Keys =
        ["url", "function", "endpoint", "timeout", "drainTimeout", "maxConcurrency", "headers", "headerNames", "caFile"];

    private const int DefaultMaxConcurrency = 256;

    private static readonly TimeSpan DefaultDrainTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestLambdaInvocation = TimeSpan.FromMinutes(15);

    public static FunctionSettings Read(Section section, FunctionTarget target, TimeSpan defaultTimeout, TimeSpan maxTimeout)
    {
        // Lambda's emulator exits if two calls overlap.
        var defaultMaxConcurrency = target.IsEmulator ? 1 : DefaultMaxConcurrency;
        var defaultDrainTimeout = target.IsEmulator ? LongestLambdaInvocation : DefaultDrainTimeout;
        return new FunctionSettings
        {
            Url = target.Url,
            SigningRegion = target.SigningRegion,
            IsEmulator = target.IsEmulator,
            TransportSecurity = TransportSecurity.Read(section),
            Timeout = section["timeout"]?.Duration(TimeSpan.FromMilliseconds(1), maxTimeout) ?? defaultTimeout,
            DrainTimeout = section["drainTimeout"]?.Duration(TimeSpan.FromSeconds(1), LongestLambdaInvocation) ?? defaultDrainTimeout,
            MaxConcurrency = ReadMaxConcurrency(section, target) ?? defaultMaxConcurrency,
            Headers = ReadCallHeaders(section),
        };
    }

    /// <summary>The spellings that <c>headerNames</c> lists.</summary>
    public static string[] ReadHeaderNames(Section section) => section["headerNames"]?.List(ParseHeaderName) ?? [];

    /// <summary>Reads <c>payloadFormatVersion</c>, whose default is 2.0.</summary>
    public static bool IsPayloadFormatV1(Section section) => section["payloadFormatVersion"]?.Parse(ParsePayloadFormat) == "1.0";

    private static string ParsePayloadFormat(string text) => text switch
    {
        "2.0" or "2" => "2.0",
        "1.0" or "1" => "1.0",
        _ => throw new SyntaxException($"there is no payload format {SafeText.Quote(text)}", "write `2.0` or `1.0`"),
    };

    private static int? ReadMaxConcurrency(Section section, FunctionTarget target)
    {
        var setting = section["maxConcurrency"];
        var maxConcurrency = (int?)setting?.Integer(1, 10_000);
        if (target.IsEmulator && maxConcurrency > 1)
        {
            setting?.Warn("Lambda's emulator exits if two calls overlap", "remove `maxConcurrency`, unless this URL is not an emulator");
        }

        return maxConcurrency;
    }

    private static (string Name, string Value)[] ReadCallHeaders(Section section)
    {
        List<(string Name, string Value)> headers = [];
        foreach (var (key, value) in section["headers"]?.Entries(StringComparer.OrdinalIgnoreCase) ?? [])
        {
            if (key.Parse(ParseCallHeaderName) is { } name)
            {
                headers.Add((name, value.Parse(ParseCallHeaderValue) ?? ""));
            }
        }

        return [.. headers];
    }

    private static string ParseCallHeaderName(string name)
    {
        var lowerCase = ParseHeaderName(name).ToLowerInvariant();
        var isReserved = lowerCase.StartsWith("content-", StringComparison.Ordinal)
            || lowerCase is "transfer-encoding" or "connection" or "traceparent";
        if (isReserved)
        {
            throw new SyntaxException($"the header {SafeText.Quote(name)} is set by the call itself", "remove it");
        }

        return name;
    }

    private static string ParseCallHeaderValue(string value)
    {
        if (value.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new SyntaxException("the header's value is not printable ASCII on one line", "encode it");
        }

        return value;
    }

    private static string ParseHeaderName(string name)
    {
        // The message does not quote the name, because YAML reads `{x-key:secret}` as one name.
        if (!HeaderNames.IsValid(name))
        {
            throw new SyntaxException("this is not a header name", "use letters, digits and `-`, and a space after the colon");
        }

        return name;
    }
}
