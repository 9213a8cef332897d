using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Integrations;

/// <summary>A function that gets API Gateway's proxy event. Envoy proxies its requests to the service's function bridge.</summary>
internal sealed record LambdaIntegration(string Name, Position Position) : Integration(Name, Position)
{
    /// <summary>The <c>backend</c> metadata for which Envoy routes to the bridge.</summary>
    public const string BridgeBackendId = "$functions";

    /// <summary>Lambda's limit on an event.</summary>
    public const int MaxEventBytes = 6 * 1024 * 1024;

    /// <summary>Lambda's limit on an answer.</summary>
    public const int MaxAnswerBytes = MaxEventBytes + 100;

    public static readonly TimeSpan MaxTimeout = TimeSpan.FromMinutes(5);

    public required PayloadFormat Format { get; init; }

    /// <summary>By the stage's name, since a stage variable can choose the function.</summary>
    public required IReadOnlyDictionary<string, FunctionSettings> FunctionsByStage { get; init; }

    public required HeaderSpelling HeaderSpelling { get; init; }

    public required BinaryMediaTypes BinaryMediaTypes { get; init; }

    /// <summary>Equal for integrations whose calls have the same settings, apart from what stage variables choose.</summary>
    public required string Fingerprint { get; init; }

    /// <summary>The code that it can reach: a host and port, or the names of functions without their aliases.</summary>
    public required string[] Destinations { get; init; }

    /// <summary>Set when stage variables can lead this integration and others to the same function.</summary>
    public bool HasStageDependentBackend { get; init; }

    public override string Type => "lambda";

    public override string Address => field ??= $"function {string.Join(" or ", Destinations)}";

    public override string BackendId => BridgeBackendId;

    /// <summary>Whether a request's body of this type goes to the function in base64.</summary>
    public bool IsBinaryType(string? contentType)
    {
        if (Format == PayloadFormat.Rest)
        {
            return BinaryMediaTypes.MatchFirstTypeIn(contentType);
        }

        var type = BinaryMediaTypes.FirstTypeIn(contentType);
        var isText = type.StartsWith("text/", StringComparison.Ordinal)
            || type is "application/json" or "application/xml" or "application/javascript";
        return !isText;
    }

    public override string BackendOf(RouteKey route) => HasStageDependentBackend ? "$stageVariables" : Destinations[0];
}
