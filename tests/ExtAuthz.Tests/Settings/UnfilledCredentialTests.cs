using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Tests.Settings;

/// <summary>No credential, grant or policy rests on the text that an empty or mistyped placeholder leaves.</summary>
public sealed class UnfilledCredentialTests
{
    private const string Ann = "arn:aws:iam::000000000000:user/ann";

    public static TheoryData<string, string> Secrets => new()
    {
        { "${PARTNER_KEY}", "${PARTNER_KEY}" },
        { "${ENV:KEY}", "${ENV:KEY}" },
        { "${ env:KEY }", "${ env:KEY }" },
        { "${env.KEY}", "${env.KEY}" },
        { "${{ secrets.KEY }}", "${{ secrets.KEY }}" },
        { "$(KEY)", "$(KEY)" },
        { "{{ .Values.key }}", "{{ .Values.key }}" },
        { "partner-${env:V}", "partner-" },
    };

    [Theory]
    [MemberData(nameof(Secrets))]
    public void ApiKey_MatchesNobody(string written, string guess)
    {
        var loaded = Outside.Load($$$"""
            usagePlans: {plan: {}}
            apiKeys: {bad: {value: "{{{written}}}", usagePlan: plan}, good: {value: right-key, usagePlan: plan}}
            routes: {GET /: {authorizer: none, apiKeyRequired: true}}
            """, "");
        using var api = new TestApi(loaded);

        Assert.Contains("matches nobody", Assert.Single(loaded.Warnings).What);
        Assert.Equal("403 bad_api_key", api.Decide("GET /", $"x-api-key: {guess}").Verdict());
        Assert.Equal("allowed", api.Decide("GET /", "x-api-key: right-key").Verdict());
    }

    [Theory]
    [InlineData("null")]
    [InlineData("undefined")]
    [InlineData("None")]
    public void ApiKey_FromAFailedLookup_MatchesNobody(string printed)
    {
        var loaded = Outside.Load("""
            usagePlans: {plan: {}}
            apiKeys: {bad: {value: "${env:V}", usagePlan: plan}}
            routes: {GET /: {authorizer: none, apiKeyRequired: true}}
            """, printed);
        using var api = new TestApi(loaded);

        Assert.Contains(loaded.Warnings, warning => warning.What.Contains("failed lookup"));
        Assert.Equal("403 bad_api_key", api.Decide("GET /", $"x-api-key: {printed}").Verdict());
    }

    [Theory]
    [InlineData("right-secret", "*", "allowed")]
    [InlineData("${SECRET_KEY}", "*", "unknown_key")]
    [InlineData("s-${env:V}", "*", "unknown_key")]
    [InlineData("right-secret", "arn:aws:iam::000000000000:user/${env:V}*", "policy_denied")]
    public async Task IamSecretOrGrant_AdmitsNobody(string secret, string grant, string expected)
    {
        var loaded = Outside.Load($$$"""
            authorizers: {aws: {type: iam, principals: {arn: "{{{Ann}}}", accessKeyId: AKID, secretAccessKey: "{{{secret}}}"} } }
            routes: {GET /: {authorizer: aws, grantInvoke: "{{{grant}}}"}}
            """, "");
        var credentials = new CaseCredentials(null, null, null, Ann);
        var signed = new TestCase("", default, TestApi.RequestOf("GET /"), credentials, new(null, null, null, null, null, []));
        var decision = await new CaseRunner(loaded.Complete!, TimeProvider.System).RunAsync(signed);

        Assert.Equal(expected, decision.Reason.Name);
        Assert.Equal(expected == "allowed", loaded.Warnings.Count == 0);
    }

    [Theory]
    [InlineData("'${env:V}'", "", "")]
    [InlineData("'$(SECRET)'", "", "$(SECRET)")]
    public void Policy_DeniesEveryRequest(string referer, string content, string guess)
    {
        var loaded = Outside.Load($$$$"""
            api:
              resourcePolicy:
                Statement:
                  {Effect: Allow, Principal: "*", Action: "*", Resource: "*", Condition: {StringEquals: {aws:Referer: {{{{referer}}}}}}}
            routes: {GET /: {authorizer: none}}
            """, content);
        using var api = new TestApi(loaded);

        Assert.Contains("denies every request", Assert.Single(loaded.Warnings).What);
        Assert.Equal("403 policy_denied", api.Decide("GET /", $"referer: {guess}").Verdict());
    }

    [Fact]
    public void Policy_FromAFileThatWasNotRendered_DeniesEveryRequest()
    {
        var loaded = Outside.Load("api: {resourcePolicy: '${file:list.txt}'}\nroutes: {GET /: {authorizer: none}}", """
            {"Statement": [
              {"Effect": "Allow", "Principal": "*", "Action": "*", "Resource": "*"},
              {"Effect": "Deny", "Principal": "*", "Action": "*", "Resource": "execute-api:/*/GET/{{ .Values.path }}"}]}
            """);
        using var api = new TestApi(loaded);

        Assert.Equal("403 policy_denied", api.Decide("GET /").Verdict());
    }

    [Theory]
    [InlineData("${env:V}", "")]
    [InlineData("${SECRET}", "${SECRET}")]
    public void StageVariable_FailsTheRulesThatReadIt(string written, string guess)
    {
        var stages = $"stages: {{$default: {{variables: {{secret: '{written}'}}}}}}\n";
        var rule = "require: {value: $request.header.x-secret, equals: $stageVariables.secret}";
        var loaded = Outside.Load(stages + Configs.Routes($"GET /: {{authorizer: none, {rule}}}"), "");
        using var api = new TestApi(loaded);

        Assert.Contains("always fail", Assert.Single(loaded.Warnings).What);
        Assert.Equal("403 rule_failed", api.Decide("GET /", $"x-secret: {guess}").Verdict());
        Assert.Empty(Outside.Load(stages + Configs.Routes("GET /: {authorizer: none}"), "").Warnings);
    }

    [Fact]
    public void ValidationExpression_MatchesNoToken()
    {
        using var api = new TestApi(Outside.Load("""
            api: {type: rest}
            authorizers: {f: {type: lambda, url: "http://127.0.0.1:1", eventType: token, identityValidationExpression: "${env:V}.*"}}
            routes: {GET /: {authorizer: f}}
            """, ""));

        Assert.Equal("401 malformed_token", api.Decide("GET /", "authorization: anything").Verdict());
    }
}
