using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>Whatever a claim, header, query or cookie holds, a test that grants and its opposite never both hold.</summary>
internal sealed class RuleTarget : ITarget
{
    private static readonly string[] Subjects =
        ["claim: groups", "claim: scope", "value: $request.header.x-id", "value: $request.querystring.id", "value: $request.cookie.id"];

    private static readonly (string Grants, string Excludes)[] Tests =
    [
        ("anyOf: [admin, 'a b', 7, true, 192.0.2.1]", "noneOf: [admin, 'a b', 7, true, 192.0.2.1]"),
        ("like: ['*@evil.test', 'tmp-*', 'a?c*x']", "notLike: ['*@evil.test', 'tmp-*', 'a?c*x']"),
        ("inCidr: [192.0.2.0/24, '2001:db8::/32']", "notInCidr: [192.0.2.0/24, '2001:db8::/32']"),
    ];

    private static readonly (string Grants, string Excludes)[] Rules =
        [.. Subjects.SelectMany(subject => Tests.Select(test => ($"{subject}, {test.Grants}", $"{subject}, {test.Excludes}")))];

    private static readonly Expectation Nothing = new(null, null, null, null, null, []);

    private readonly CaseRunner _runner;

    public RuleTarget()
    {
        var routes = Rules.Select((rule, number) =>
            $"  GET /grants{number}: {{require: {{{rule.Grants}}}}}\n  GET /excludes{number}: {{require: {{{rule.Excludes}}}}}\n");
        var loaded = Sandbox.Load(
            "authorizers: {users: {type: jwt, issuer: 'https://issuer.test', audience: api}}\n"
            + $"defaults: {{authorizer: users}}\nroutes:\n{string.Concat(routes)}");
        _runner = new CaseRunner(loaded.Complete!, new StoppedClock());
    }

    public IEnumerable<string> Seeds =>
    [
        "admin", "[staff, a+b]", "[\"x\",\"admin\"]", "+007.0e0", "0x7", "::ffff:192.0.2.1", "[2001:db8::1]:443, 192.0.2.9",
        "Ann@Evil.test.", "a&ID[]=b;id=c", "\"tmp-1\"; %69d=2, id=3", "0f8fad5b-d9cb-469f-a165-70867728950e",
    ];

    public bool Run(byte[] input)
    {
        var text = Encoding.UTF8.GetString(input);
        var claims = JsonText.Build(json => WriteClaims(json, text));
        var anyGrants = false;
        for (var number = 0; number < Rules.Length; number++)
        {
            var grants = Allows($"/grants{number}", text, claims);
            Must.Hold(!(Allows($"/excludes{number}", text, claims) && grants), $"both `{Rules[number].Grants}` and its opposite hold");
            anyGrants |= grants;
        }

        return anyGrants;
    }

    private static void WriteClaims(Utf8JsonWriter json, string text)
    {
        json.WriteStartObject();
        json.WriteString("groups", text);
        json.WriteString("scope", text);
        json.WriteEndObject();
    }

    private bool Allows(string path, string text, JsonElement claims)
    {
        var query = string.Concat(text.Select(character => character is <= ' ' or '#' or '\x7f' ? '+' : character));
        var request = Request.Describe("GET", $"{path}?id={query}", [("x-id", text), ("cookie", $"id={text}")]);
        var credentials = new CaseCredentials(claims, UserInfo: null, Answer: null, Principal: null);
        var decision = _runner.RunAsync(new TestCase("", default, request, credentials, Nothing)).AsTask().Result;
        Must.Hold(decision.Reason != Reason.InternalError, $"the check threw {decision.Detail}");
        return !decision.IsDenial;
    }
}
