using System.Text.Json;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>A policy gives a verdict or a <see cref="PolicyException"/>, whatever the order of its statements.</summary>
internal sealed class PolicyTarget : ITarget
{
    private const string Api = "arn:aws:execute-api:us-east-1:123456789012:api";

    private static readonly PolicyRequest[] Requests =
    [
        new(Api + "/prod/GET/pets/alice", "arn:aws:iam::123456789012:user/staff/alice", "192.0.2.7", "curl/8"),
        new(Api + "/prod/POST/a:b/*", "arn:aws:sts::123456789012:assumed-role/jobs/run", "2001:db8::1", "12.5"),
        new(Api + "/$default/GET/", null, null, null),
    ];

    public IEnumerable<string> Seeds =>
    [
        """
        {"version":"2024-01-01","statement":[{"effect":"allow","action":"*","resource":["arn:aws:*",null],"NotAction":[],"Principal":"*"},
        {"Effect":"DENY","Resource":"arn:aws:execute-api:*:*:*/POST/Admin/"}]}
        """,
        """
        {"Version":"2012-10-17","Statement":[
        {"Sid":"a","Effect":"Allow","Action":"execute-api:*","Resource":["arn:aws:execute-api:*:*:api/*/G?T/pets/${aws:username,'x'}"]},
        {"Effect":"Deny","NotAction":["s3:*"],"NotResource":"arn:aws:execute-api:*:*:*/prod/${*}*"}]}
        """,
        """
        {"Statement":[{"Effect":"Allow","Principal":{"AWS":["123456789012","arn:aws:iam::123456789012:role/jobs"]},"Action":"*",
        "Resource":"execute-api:/*",
        "Condition":{"NotIpAddress":{"aws:SourceIp":["10.0.0.0/8","2001:db8::/32"]},"Null":{"aws:Referer":true}}},
        {"Effect":"Deny","NotPrincipal":{"AWS":"arn:aws:iam::123456789012:root"},"Action":"*","Resource":"*"}]}
        """,
        """
        {"Version":"2012-10-17","Statement":{"Effect":"Allow","Action":"*","Resource":"*","Condition":{
        "DateLessThan":{"aws:CurrentTime":"2030-01-01T00:00:00Z"},"NumericGreaterThanEquals":{"aws:EpochTime":17},
        "Bool":{"aws:SecureTransport":"true"},"ArnLike":{"aws:PrincipalArn":"arn:aws:iam::*:user/*"},
        "ForAnyValue:StringLikeIfExists":{"aws:UserAgent":["curl/*","${aws:PrincipalType}"]}}}}
        """,
    ];

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz.Core/Policies");

    public bool Run(byte[] input)
    {
        if (Json.TryParse(input) is not { } policy)
        {
            return false;
        }

        CheckAsFunctionAnswer(policy);
        var verdicts = Verdicts(policy);
        if (verdicts.Exists(verdict => verdict is not null) && policy.GetProperty("Statement") is { ValueKind: JsonValueKind.Array } list)
        {
            // Built as text, since a serializer cannot write half of a surrogate pair, which a `Sid` may hold.
            var statements = string.Join(',', list.EnumerateArray().Reverse().Select(statement => statement.GetRawText()));
            var reversed = policy.GetRawText().Replace(list.GetRawText(), $"[{statements}]");
            Must.Hold(verdicts.SequenceEqual(Verdicts(JsonElement.Parse(reversed))), "the statements' order matters");
        }

        return verdicts.Contains(PolicyVerdict.Allow);
    }

    // The loose reading never allows what the strict one denies or does not match, and never loses a Deny.
    private static void CheckAsFunctionAnswer(JsonElement json)
    {
        var strict = Try(() => PolicyDocument.ParseIdentity(json));
        var loose = Try(() => PolicyDocument.ParseFunctionAnswer(json));
        foreach (var request in Requests)
        {
            var strictVerdict = Try(() => strict?.Evaluate(request));
            var looseVerdict = Try(() => loose?.Evaluate(request));
            Must.Hold(looseVerdict != PolicyVerdict.Allow || strictVerdict is null or PolicyVerdict.Allow, "the loose reading allows more");
            Must.Hold(strictVerdict != PolicyVerdict.Deny || looseVerdict is null or PolicyVerdict.Deny, "the loose reading lost a Deny");
            Try(() => loose?.DeniesIgnoringCase(request));
        }
    }

    private static List<PolicyVerdict?> Verdicts(JsonElement json) =>
    [
        .. from policy in new[] { Try(() => PolicyDocument.ParseIdentity(json)), Try(() => PolicyDocument.ParseResource(json, Api)) }
           from request in Requests
           select Try(() => policy?.Evaluate(request)),
    ];

    private static T? Try<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (PolicyException)
        {
            return default;
        }
    }

    private sealed record PolicyRequest(string Resource, string? PrincipalArn, string? SourceIp, string? UserAgent) : IPolicyRequest
    {
        public DateTimeOffset Now => StoppedClock.Now;

        public bool SecureTransport => true;

        public string? Referer => null;
    }
}
