using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>A function sees the API's names, so its cached answers do not outlive them.</summary>
internal sealed class LambdaConfig(Section section, ApiInfo api, TransportSecurity security)
    : AuthorizerConfig(section, "lambda", [VariableOrigin.Claim, VariableOrigin.Function], security.Fingerprint, api.Arn, api.Type.Name)
{
    public TransportSecurity TransportSecurity { get; } = security;

    public required Uri Url { get; init; }

    /// <summary>Set when the call goes to Lambda's Invoke API, and so is signed.</summary>
    public required string? SigningRegion { get; init; }

    /// <summary>For all routes but <c>$connect</c>.</summary>
    public required LambdaProtocol Protocol { get; init; }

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

    public override bool MayGivePolicies => true;

    public override TimeSpan LongestWait => Timeout;

    public override IReadOnlyList<Variable> CredentialSources => Sources;

    public LambdaProtocol ProtocolFor(CheckContext context) => context.ApiType switch
    {
        ApiType.Http or ApiType.Rest => Protocol,
        ApiType.WebSocket => LambdaProtocol.Connect,
    };

    public override IAuthorizer CreateAuthorizer(AuthorizerServices services) => new LambdaAuthorizer(this, services.Clock);

    public override AuthorizerResult AuthorizeCase(CaseCredentials credentials, CheckContext context)
    {
        var protocol = ProtocolFor(context);
        if (LambdaSources.Read(this, protocol, context, out _) is { } denial)
        {
            return new AuthorizerResult(denial);
        }

        var answer = credentials.Answer is { } json
            ? LambdaAnswer.Read(json, isError: false, protocol, SimpleResponses)
            : LambdaAnswer.Failure("the case has no `answer`");
        return answer.ToResult(context.Explanation);
    }

    public override IEnumerable<Diagnostic> FindWarnings(AuthorizerUsage usage)
    {
        var routeCount = usage.Routes.Count(route => route.Key != RouteKey.Connect);
        if (SimpleResponses && IsCached && routeCount > 1 && !IsCachedByRoute())
        {
            yield return Diagnostic.Warning(
                Position,
                $"a cached simple answer of {SafeText.Quote(Name)} is shared by {routeCount} routes, so an allow on one opens them all",
                "if the function looks at the route, add `$context.routeKey` to identitySource or set `resultTtl: 0`");
        }
    }

    private bool IsCachedByRoute()
    {
        var sources = Sources.Select(source => source.Text).ToHashSet();
        var hasPath = sources.Overlaps(["$context.path", "$request.path", "$context.resourcePath"]);
        return sources.Contains("$context.routeKey") || (sources.Contains("$context.httpMethod") && hasPath);
    }
}
