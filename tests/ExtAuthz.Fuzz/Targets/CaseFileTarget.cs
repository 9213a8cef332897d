using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>A case file gives one-line errors, or cases that run. None gets through an authorizer without a credential.</summary>
internal sealed class CaseFileTarget : ITarget
{
    private readonly CaseRunner _runner = new(
        Sandbox.Load("""
            authorizers:
              users: {type: jwt, issuer: "https://issuer.test", audience: api}
              own: {type: lambda, url: "https://function.test/", simpleResponses: true, identitySource: $request.header.a}
              aws: {type: iam, principals: [{arn: "arn:aws:iam::000000000000:user/a", accessKeyId: AKIDEXAMPLE, secretAccessKey: s}]}
            routes:
              GET /users: {authorizer: users, require: {value: $context.authorizer.userInfo.age, equals: 7}}
              GET /own: {authorizer: own}
              GET /aws: {authorizer: aws, grantInvoke: ["arn:aws:iam::000000000000:user/a"]}
              GET /open: {authorizer: none, headers: {x-cert: $context.identity.clientCert.subjectDN}}
            """).Require(),
        new StoppedClock());

    public IEnumerable<string> Seeds =>
    [
        "cases: [{request: GET /users?a, claims: {sub: a, exp: 1e10, b: [~, true]}, userInfo: {age: 7}, expect: {status: 200}}]",
        """
        version: 1
        env: {A: b}
        cases:
        - {name: "${env:A}", request: GET /own, headers: {a: [b, c]}, answer: {isAuthorized: true}, expect: {status: 403, reason: allowed}}
        """,
        """{"cases":[{"request":"GET /aws","principal":"arn:aws:iam::000000000000:user/a","sourceIp":"::1","expect":{"status":200}}]}""",
        "cases: [{request: GET /open, expect: {status: 200, route: GET /open, backendPath: /a, integration: b, headers: {a: ~, b: c}}}]",
    ];

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz.Core/Cases");

    public bool Run(byte[] input)
    {
        var file = CaseReader.Load("cases.yaml", _ => "value", path => path == "cases.yaml" ? input : "content"u8.ToArray());
        Must.BeClear(file.Errors);
        if (file.Errors.Count > 0)
        {
            return false;
        }

        Must.Hold(file.Cases.Count > 0, "a file without cases would pass");
        foreach (var testCase in file.Cases)
        {
            var decision = _runner.RunAsync(testCase, new Explanation()).AsTask().Result;
            Must.Hold(decision.Reason != Reason.InternalError, $"the check threw {decision.Detail}");
            var hasCredential = testCase.Credentials is not { Claims: null, Answer: null, Principal: null };
            Must.Hold(decision.IsDenial || decision.Authorizer is null || hasCredential, "a case without a credential was allowed");
            var differences = testCase.Expected.Differences(testCase.Request, decision);
            Must.Hold(differences.Count > 0 || testCase.Expected.Status == decision.Status, "a case passes with the wrong status");
        }

        return true;
    }
}
