using System.Collections;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Telemetry;

/// <summary>
/// The <c>OTEL_*</c> variables as they apply to one signal. The SDK's exporter for a single signal reads only the general
/// <c>OTEL_EXPORTER_OTLP_*</c> variables, so the signal's own are copied over those.
/// </summary>
internal sealed class OtlpVariables
{
    private const string GeneralPrefix = "OTEL_EXPORTER_OTLP_";
    private const string EndpointVariable = GeneralPrefix + "ENDPOINT";

    /// <param name="signal"><c>TRACES</c> or <c>METRICS</c>.</param>
    /// <param name="environment">All variables. An empty one counts as unset.</param>
    public OtlpVariables(string signal, IDictionary environment)
    {
        foreach (DictionaryEntry variable in environment)
        {
            var name = (string)variable.Key;
            if (name.StartsWith("OTEL_", StringComparison.Ordinal) && variable.Value is string value and not "")
            {
                ForSdk[name] = value;
            }
        }

        var signalPrefix = $"{GeneralPrefix}{signal}_";
        foreach (var name in ForSdk.Keys.Where(name => name.StartsWith(signalPrefix, StringComparison.Ordinal)).ToList())
        {
            ForSdk[GeneralPrefix + name[signalPrefix.Length..]] = ForSdk[name];
        }

        // The SDK would switch `/metrics` off too, so it never sees this variable.
        var isDisabled = IsTrue("OTEL_SDK_DISABLED");
        ForSdk.Remove("OTEL_SDK_DISABLED");
        IsExported = !isDisabled && AsksForOtlp(signal);
        if (!IsExported || !ForSdk.TryGetValue(EndpointVariable, out var endpointText))
        {
            return;
        }

        var hasOwnEndpoint = ForSdk.ContainsKey(signalPrefix + "ENDPOINT");
        if (ParseEndpoint(endpointText!) is not { } endpoint)
        {
            // The SDK would fall back to localhost, or fail the start.
            IsExported = false;
            InvalidVariable = hasOwnEndpoint ? signalPrefix + "ENDPOINT" : EndpointVariable;
            return;
        }

        ForSdk[EndpointVariable] = endpoint.AbsoluteUri;
        OwnEndpoint = hasOwnEndpoint ? endpoint : null;
    }

    /// <summary>The configuration to give the SDK.</summary>
    public Dictionary<string, string?> ForSdk { get; } = [];

    public bool IsExported { get; }

    /// <summary>The signal's own endpoint, which is used as it is. To the general one the SDK appends a path such as /v1/traces.</summary>
    public Uri? OwnEndpoint { get; }

    /// <summary>The name of an endpoint variable that holds no URL. The signal is then not exported.</summary>
    public string? InvalidVariable { get; }

    private bool IsTrue(string name) => bool.TryParse(ForSdk.GetValueOrDefault(name), out var value) && value;

    private bool AsksForOtlp(string signal)
    {
        if (ForSdk.GetValueOrDefault($"OTEL_{signal}_EXPORTER") is { } exporters)
        {
            return exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp", StringComparer.OrdinalIgnoreCase);
        }

        return ForSdk.ContainsKey(EndpointVariable);
    }

    private Uri? ParseEndpoint(string text)
    {
        var hasScheme = text.Contains("://");
        if (!Uri.TryCreate(hasScheme ? text : $"http://{text}", UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https")
            || !url.HasUsableHost())
        {
            return null;
        }

        // OTLP allows a bare HOST:PORT, and then asks for TLS by default.
        var needsTls = !hasScheme && !url.IsLoopback && !IsTrue(GeneralPrefix + "INSECURE");
        return needsTls ? new Uri($"https://{text}") : url;
    }
}
