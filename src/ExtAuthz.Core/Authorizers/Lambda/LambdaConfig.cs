using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>A <c>lambda</c> authorizer. Its fingerprint includes the API's ARN and type, because cached answers depend on them.</summary>
internal sealed class LambdaConfig(Section section, ApiInfo api, FunctionSettings function)
    : AuthorizerConfig(section, "lambda", ProvidedVariables, function.TransportSecurity.Fingerprint, api.Arn, api.Type.Name)
{
    private static readonly VariableOrigin[] ProvidedVariables = [VariableOrigin.Claim, VariableOrigin.Function];

    public FunctionSettings Function { get; } = function;

    /// <summary>For all routes but <c>$connect</c>.</summary>
    public required LambdaProtocol Protocol { get; init; }

    public required bool SimpleResponses { get; init; }

    public required Variable[] IdentitySources { get; init; }

    public required ValidationExpression? ValidationExpression { get; init; }

    public required TimeSpan ResultTtl { get; init; }

    public required HeaderSpelling HeaderSpelling { get; init; }

    public bool IsCached => ResultTtl > TimeSpan.Zero;

    public override bool MayGivePolicies => true;

    // A cached policy has to cover every route. An uncached one may be written for the one ARN in the event.
    public override bool AnswersPerRoute => (!IsCached && !SimpleResponses) || IdentitySources.Any(NamesTheRoute);

    public override bool MaySupplyApiKey => true;

    public override TimeSpan LongestWait => Function.Timeout;

    public override IReadOnlyList<Variable> CredentialSources => IdentitySources;

    public LambdaProtocol ProtocolFor(CheckContext context) => context.ApiType switch
    {
        ApiType.Http or ApiType.Rest => Protocol,
        ApiType.WebSocket => LambdaProtocol.Connect,
    };

    public override IAuthorizer CreateAuthorizer(AuthorizerServices services) =>
        new LambdaAuthorizer(this, new FunctionClient(Function, services.FunctionLimits, services.Clock), services.Clock);

    public override AuthorizerResult AuthorizeCase(CaseCredentials credentials, CheckContext context)
    {
        var protocol = ProtocolFor(context);
        if (LambdaPreconditions.Check(this, protocol, context, out _) is { } denial)
        {
            return new AuthorizerResult(denial);
        }

        var answer = credentials.Answer is { } json
            ? new LambdaAnswerReader(protocol, SimpleResponses).Read(json)
            : LambdaAnswer.Failure("the case has no `answer`");
        return answer.ToResult(context.Explanation);
    }

    public override IEnumerable<Diagnostic> FindWarnings(AuthorizerUsage usage)
    {
        var routeCount = usage.Routes.Count(route => route.Key != RouteKey.Connect);
        if (SimpleResponses && IsCached && routeCount > 1 && !IsCachedPerRoute())
        {
            yield return Diagnostic.Warning(
                Position,
                $"a cached simple answer of {SafeText.Quote(Name)} is shared by {routeCount} routes, so an allow on one opens them all",
                "if the function looks at the route, add `$context.routeKey` to identitySource or set `resultTtl: 0`");
        }
    }

    private bool IsCachedPerRoute()
    {
        var sources = IdentitySources.Select(source => source.Text).ToHashSet();
        var hasPath = sources.Overlaps(["$context.path", "$request.path", "$context.resourcePath"]);
        return sources.Contains("$context.routeKey") || (sources.Contains("$context.httpMethod") && hasPath);
    }

    private static bool NamesTheRoute(Variable source) =>
        source.Text is "$context.routeKey" or "$context.resourcePath" or "$context.path" or "$request.path" or "$context.httpMethod";
}
