using System.Globalization;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.EndToEnd.Policies;

internal sealed record RandomRequest(
    string Resource, string PrincipalArn, string SourceIp, bool SecureTransport, string? UserAgent, string? Referer) : IPolicyRequest
{
    public DateTimeOffset Now => DateTimeOffset.FromUnixTimeSeconds(1704164645);

    /// <summary>The condition keys as AWS would give them, worked out apart from the evaluator.</summary>
    public Dictionary<string, string> Context() => new Dictionary<string, string?>
    {
        ["aws:SourceIp"] = SourceIp,
        ["aws:CurrentTime"] = "2024-01-02T03:04:05Z",
        ["aws:EpochTime"] = Now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture),
        ["aws:SecureTransport"] = SecureTransport ? "true" : "false",
        ["aws:UserAgent"] = UserAgent,
        ["aws:Referer"] = Referer,
        ["aws:PrincipalArn"] = PrincipalArn,
        ["aws:PrincipalAccount"] = PrincipalArn.Split(':')[4],
        ["aws:PrincipalType"] = "User",
        ["aws:username"] = PrincipalArn.Split('/')[^1],
    }.Where(key => key.Value is not null).ToDictionary(key => key.Key, key => key.Value!);
}

/// <summary>Policies and requests from a small vocabulary, so that near matches are common.</summary>
internal sealed class RandomPolicies(int seed)
{
    public const string Api = "arn:aws:execute-api:us-east-1:123456789012:api";

    private const string Users = "arn:aws:iam::123456789012:user/";

    private static readonly string[] Relations = ["Equals", "NotEquals", "LessThan", "LessThanEquals", "GreaterThan", "GreaterThanEquals"];

    private readonly Random _random = new(seed);

    public RandomRequest Request() => new(
        $"{Api}/{Pick("prod", "dev")}/{Pick("GET", "POST")}/"
            + Pick("pets", "pets/", "pets/1", "Pets", "alice", "a.b", "a:b", "x/GET/pets"),
        Users + Pick("alice", "bob"),
        Pick("192.0.2.7", "192.0.2.200", "10.1.2.3", "2001:db8::1"),
        Chance(50),
        Chance(25) ? null : Pick("curl/8", "Curl/8", "alice"),
        Chance(50) ? null : "https://app.example/a");

    public JsonObject Policy(bool hasPrincipals) => new()
    {
        ["Version"] = "2012-10-17",
        ["Statement"] = Several(() => Statement(hasPrincipals)),
    };

    private JsonObject Statement(bool hasPrincipals)
    {
        var statement = new JsonObject
        {
            ["Effect"] = Chance(65) ? "Allow" : "Deny",
            [Chance(85) ? "Action" : "NotAction"] =
                Several(() => Pick("*", "execute-api:*", "execute-api:Invoke", "Execute-API:inv?ke", "execute-api:Inv*e", "s3:*")),
            [Chance(75) ? "Resource" : "NotResource"] = Several(() => Resource()),
        };
        if (hasPrincipals)
        {
            var isNegated = Chance(25);
            statement[isNegated ? "NotPrincipal" : "Principal"] =
                Chance(25) ? "*" : new JsonObject { ["AWS"] = Several(() => Principal(isNegated)) };
        }

        var conditions = new JsonObject();
        while (Chance(45))
        {
            var (name, key, values) = Condition();
            (conditions[name] ??= new JsonObject())[key] = values;
        }

        if (conditions.Count > 0)
        {
            statement["Condition"] = conditions;
        }

        return statement;
    }

    private string Principal(bool isNegated)
    {
        // Left to the unit tests: the caller's account under NotPrincipal, where we follow AWS's documentation for a Deny.
        if (!isNegated && Chance(35))
        {
            return Pick("123456789012", "arn:aws:iam::123456789012:root");
        }

        return Pick(Users + "alice", Users + "bob", Users + "al", "999999999999");
    }

    // Left to the unit tests: a wildcard in the API's id, which iam-simulate reads as plain text; a shortened ARN
    // under NotResource, which it does not negate; the root path, which it refuses; and 0.0.0.0/0, in which it finds no address.
    private string Resource() => Chance(20)
        ? Pick("*", "arn:aws:execute-api:*", "arn:aws:execute-api:*:*:*", "arn:aws:execute-api:eu-*:*:*", Api + "/*", "arn:aws:s3:::*")
        : $"arn:aws:execute-api:{Pick("*", "us-east-1", "us-*-?")}:{Pick("*", "123456789012", "*2", "*3")}:{Pick("api", "api", "ap")}"
            + $"/{Pick("*", "prod", "???")}/{Pick("*", "GET", "*T")}"
            + "/" + Pick(
                "*", "", "pets", "pets/*", "pets*", "?ets", "*/?", "a?b", "a.b", "a*b", "${aws:username}", "${aws:SourceVpc, 'pets'}");

    private (string Name, string Key, JsonNode Values) Condition()
    {
        var (name, key, values) = _random.Next(8) switch
        {
            0 => ($"Numeric{Pick(Relations)}", Pick("aws:EpochTime", "aws:MultiFactorAuthAge"), ["1704164644", "1704164645", "1704164646"]),
            1 => ($"Date{Pick(Relations)}", Pick("aws:CurrentTime", "aws:TokenIssueTime"),
                ["2024-01-02T03:04:05Z", "2024-01-02T04:04:05+01:00", "2023-12-31T00:00:00Z", "2025-01-01T00:00:00Z"]),
            2 => ("Bool", Pick("aws:SecureTransport", "aws:MultiFactorAuthPresent"), ["true", "false"]),
            3 => (Pick("IpAddress", "NotIpAddress"), Pick("aws:SourceIp", "aws:sourceip", "aws:VpcSourceIp"),
                ["192.0.2.0/25", "192.0.2.7/32", "10.0.0.0/8", "128.0.0.0/1", "2001:db8::/32"]),
            4 => (Pick("ArnEquals", "ArnLike", "ArnNotEquals", "ArnNotLike"), Pick("aws:PrincipalArn", "aws:SourceArn"),
                [Users + "alice", Users + "b*", "arn:aws:iam::*:user/?ob", "arn:aws:iam::*:role/*"]),
            5 => ("Null", Pick("aws:UserAgent", "aws:Referer"), ["true", "false"]),
            _ => ($"String{Pick("", "Not")}{Pick("Equals", "EqualsIgnoreCase", "Like")}",
                Pick("aws:UserAgent", "aws:UserAgent", "aws:Referer", "aws:username", "aws:PrincipalAccount", "aws:PrincipalType"),
                (string[])["curl/8", "CURL/8", "*url/?", "*", "https://app.example/*", "${aws:username}", "123456789012", "User"]),
        };
        var isDecorated = name != "Null" && Chance(40);
        name = isDecorated ? Pick(name + "IfExists", "ForAnyValue:" + name, "ForAllValues:" + name) : name;
        return (name, key, Several(() => Pick(values)));
    }

    private JsonNode Several(Func<JsonNode> next) =>
        Chance(35) ? next() : new JsonArray([.. Enumerable.Range(0, _random.Next(1, 4)).Select(_ => next())]);

    private string Pick(params string[] options) => options[_random.Next(options.Length)];

    private bool Chance(int percent) => _random.Next(100) < percent;
}
