using System.Text.Json;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Authorizers.UserInfo;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.Cases;

/// <summary>
/// Runs cases through the real gateway. Only what would come from outside is replaced, by authorizers that
/// believe the case and that <c>serve</c> never builds.
/// </summary>
internal sealed class CaseRunner : IAuthorizer
{
    private readonly LocalCounters _counters;
    private readonly Gateway _gateway;
    private TestCase? _case;

    public CaseRunner(ApiConfig config, TimeProvider clock)
    {
        _counters = new LocalCounters(clock);
        _gateway = new Gateway(config, _ => this, _counters, _counters, clock);
    }

    private TestCase Case => _case ?? throw new InvalidOperationException("No case is running.");

    /// <summary>Each case starts with full buckets and quotas.</summary>
    public ValueTask<Decision> RunAsync(TestCase testCase)
    {
        _case = testCase;
        _counters.Retain([]);
        return _gateway.DecideAsync(testCase.Request);
    }

    ValueTask<Refusal?> IAuthorizer.AuthorizeAsync(Check check, Route route) => new(route.Authorizer switch
    {
        TokenConfig token when Case.Claims is { } claims => Admit(token, claims, check, route),
        LambdaConfig function => Ask(function, check, route),
        IamConfig iam when Case.Principal is { } arn => Sign(iam, arn, check),
        var other => new Refusal(Reason.MissingIdentity, $"the case has no `{(other is IamConfig ? "principal" : "claims")}`"),
    });

    ValueTask<Refusal?> IAuthorizer.LoadUserInfoAsync(Check check)
    {
        if (Case.UserInfo is not { } given)
        {
            return new(new Refusal(Reason.UserInfoUnavailable, "the case has no `userInfo`"));
        }

        check.UserInfo = new Value(given);
        return new(check.UserInfo["sub"].IsMissing ? null : UserInfoClient.CheckSubject(check.UserInfo, (TokenIdentity)check.Identity!));
    }

    private static Refusal? Admit(TokenConfig config, JsonElement given, Check check, Route route)
    {
        var claims = WithUsualClaims(config, given, check, route);
        TokenIdentity? identity = null;
        return TokenRules.FindIssuer(config, claims, out var issuer)
            ?? TokenRules.Identify(config, issuer!, claims, out identity)
            ?? TokenRules.Admit(config, identity!, check, route);
    }

    // A case names only the claims that it is about. Those that every good token has are filled in.
    private static JsonElement WithUsualClaims(TokenConfig config, JsonElement given, Check check, Route route) => JsonText.Build(json =>
    {
        json.WriteStartObject();
        given.EnumerateObject().ToList().ForEach(claim => claim.WriteTo(json));
        (string Name, string? Value)[] usual =
        [
            ("iss", config.Issuers[0].Name),
            ("aud", given.TryGetProperty("client_id", out _) ? null : config.Audiences?[0]),
            ("token_use", TokenRules.ExpectedUse(config, config.Issuers[0], route) ?? (config.IsUserPool ? "access" : null)),
        ];
        foreach (var (name, value) in usual.Where(claim => claim.Value is not null && !given.TryGetProperty(claim.Name, out _)))
        {
            json.WriteString(name, value);
        }

        if (!given.TryGetProperty("exp", out _))
        {
            json.WriteNumber("exp", check.Now.AddHours(1).ToUnixTimeSeconds());
        }

        json.WriteEndObject();
    });

    private static Refusal? Sign(IamConfig config, string arn, Check check)
    {
        var signer = config.Principals.FirstOrDefault(principal => principal.Arn == arn);
        check.Identity = signer is null ? null : config.IdentityOf(signer);
        return check.Identity is null ? new Refusal(Reason.UnknownKey, $"{SafeText.Quote(arn)} is not among the principals") : null;
    }

    private Refusal? Ask(LambdaConfig config, Check check, Route route)
    {
        var protocol = route.ApiType.ProtocolOf(config);
        return FunctionSources.Read(config, protocol, check, out _) ?? LambdaAuthorizer.Apply(
            Case.Answer is { } answer
                ? FunctionAnswer.Read(answer, isError: false, protocol, config.SimpleResponses)
                : FunctionAnswer.Failure("the case has no `answer`"),
            check);
    }
}
