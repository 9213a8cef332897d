using System.Text.Json.Nodes;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is a Lambda authorizer's answer, in each format. A second parser checks each allow.</summary>
internal sealed class AuthorizerAnswerTarget : ITarget
{
    private readonly Gateway _simple;
    private readonly Gateway[] _withPolicies;
    private FunctionResponse _response = new([], IsFlaggedAsError: false);

    public AuthorizerAnswerTarget()
    {
        _simple = Build("http", "payloadFormatVersion: '2.0', simpleResponses: true");
        _withPolicies = [Build("http", "payloadFormatVersion: '2.0', simpleResponses: false"), Build("rest", "eventType: token")];
    }

    public IEnumerable<string> Seeds =>
    [
        """{"isAuthorized":true,"context":{"user":"a\r\nb","roles":["x"],"claims":{"a":1}}}""",
        """
        {"principalId":7,"usageIdentifierKey":"k","context":{"user":1.5,"b":null,"c":true},"policyDocument":{"Version":"2012-10-17",
        "Statement":[{"Effect":"Allow","Action":"execute-api:Invoke","Resource":"arn:aws:execute-api:*:*:*/prod/GET/pets"}]}}
        """,
        """
        {"principalId":"a","isAuthorized":"true","policyDocument":{"statement":[{"effect":"allow","action":["*"],"resource":"*"},
        {"Effect":"Deny","Action":"*","Resource":"*"}]}}
        """,
        """{"errorMessage":"Unauthorized","errorType":"Error","isAuthorized":false}""",
    ];

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz.Core/Authorizers/Lambda", "src/ExtAuthz.Core/Policies");

    public bool Run(byte[] input)
    {
        _response = new FunctionResponse(input, IsFlaggedAsError: true);
        Must.Hold(!Allows(_simple) && !_withPolicies.Any(Allows), "a function that failed allowed the request");

        _response = new FunctionResponse(input, IsFlaggedAsError: false);
        var allowsSimply = Allows(_simple);
        var allowsByPolicy = Array.ConvertAll(_withPolicies, Allows).Contains(true);
        if (!allowsSimply && !allowsByPolicy)
        {
            return false;
        }

        var answer = Json.ReadObject(input);
        var isAuthorized = answer["isAuthorized"]?.ToString();
        Must.Hold(!answer.ContainsKey("errorMessage"), "an error allowed the request");
        Must.Hold(isAuthorized == "true" || (isAuthorized is null && !allowsSimply), "`isAuthorized` is not true");
        if (allowsByPolicy)
        {
            CheckPolicy(answer);
        }

        return true;
    }

    private static bool Allows(Gateway gateway) => !gateway.Decide("GET", "/prod/pets", new HeaderLine("authorization", "a")).IsDenial;

    private static void CheckPolicy(JsonObject answer)
    {
        Must.Hold(answer["principalId"] is JsonValue, "there is no principal");
        var statements = Members(answer["policyDocument"], "Statement").OfType<JsonObject>().ToList();
        Must.Hold(statements.Exists(statement => Has(statement, "Effect", "allow")), "no statement allows");
        foreach (var statement in statements.Where(statement => Has(statement, "Effect", "deny")))
        {
            var coversAll = Has(statement, "Action", "*") && Has(statement, "Resource", "*");
            Must.Hold(!coversAll || Members(statement, "Condition").Any(), "a Deny of everything was lost");
        }
    }

    private static bool Has(JsonObject statement, string name, string value) =>
        Members(statement, name).Any(member => member.ToString().Trim().Equals(value, StringComparison.OrdinalIgnoreCase));

    private static IEnumerable<JsonNode> Members(JsonNode? json, string name) => json!.AsObject()
        .Where(member => member.Key.Equals(name, StringComparison.OrdinalIgnoreCase))
        .SelectMany(member => Flatten(member.Value));

    private static IEnumerable<JsonNode> Flatten(JsonNode? json) =>
        json is JsonArray list ? list.SelectMany(Flatten) : new[] { json }.OfType<JsonNode>();

    private Gateway Build(string apiType, string settings)
    {
        var config = Sandbox.Load($$$"""
            api: {type: {{{apiType}}}}
            stages: {prod: {}}
            authorizers:
              own: {type: lambda, url: "https://function.test/", identitySource: $request.header.Authorization, {{{settings}}}}
            routes:
              GET /pets: {authorizer: own, headers: {x-user: $context.authorizer.user, x-all: $context.authorizer}}
            """).Require();
        var lambda = (LambdaConfig)config.Authorizers[0];
        var reader = new LambdaAnswerReader(lambda.Protocol, lambda.SimpleResponses);
        return Sandbox.Build(config, _ => new StandInAuthorizer(context => reader.Read(_response).ToResult(context.Explanation)));
    }
}
