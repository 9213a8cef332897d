using System.Text.RegularExpressions;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>A function sees the API's names, so its cached answers do not outlive them.</summary>
internal sealed class LambdaConfig(Section section, ApiSettings api, Trust trust)
    : AuthorizerConfig(section, "lambda", [Origin.Claim, Origin.Function], trust.Fingerprint, api.Arn, api.Type.Name)
{
    public Trust Trust { get; } = trust;

    public required Uri Url { get; init; }

    /// <summary>Set when the call goes to Lambda's Invoke API, and so is signed.</summary>
    public required string? SigningRegion { get; init; }

    /// <summary>For all routes but <c>$connect</c>.</summary>
    public required FunctionProtocol Protocol { get; init; }

    public required bool SimpleResponses { get; init; }

    public required Variable[] Sources { get; init; }

    public required Regex? Validation { get; init; }

    public required TimeSpan ResultTtl { get; init; }

    public required TimeSpan Timeout { get; init; }

    public required int MaxConcurrency { get; init; }

    /// <summary>Sent to the webhook.</summary>
    public required (string Name, string Value)[] Headers { get; init; }

    public required HeaderSpelling Spelling { get; init; }

    public bool IsCached => ResultTtl > TimeSpan.Zero;

    public override TimeSpan LongestWait => Timeout;
}
