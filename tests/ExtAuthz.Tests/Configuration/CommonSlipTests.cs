namespace ExtAuthz.Tests.Configuration;

/// <summary>The slips that users make most get the right line, the cause and the fix.</summary>
public sealed class CommonSlipTests
{
    private const string Route = "routes: {GET /a: {authorizer: none}}\n";

    [Theory]
    [InlineData("routes:\n  GET /a: {scopes: [write: books]}", 4, "remove the space")]
    [InlineData("routes:\n  GET /a:\n    scopes:\n      - write: books", 6, "remove the space")]
    [InlineData("routes:\n  GET /a:\n  scopes: [write]", 5, "indent it further")]
    [InlineData("routes:\n  GET /a:\n    GET /b:", 5, "directly under `routes`")]
    [InlineData("routes:\n  GET /a: none", 4, "`{authorizer: VALUE}`")]
    [InlineData("routes:\n  GET /a: {throttle: 5}", 4, "`{rate: VALUE}`")]
    [InlineData("routes:\n  GET /books/<id>:", 4, "`{name}`")]
    [InlineData("routes:\n  GET /books/[id]:", 4, "`{name}`")]
    [InlineData("routes:\n  GET /a:\n    scopes: a,b", 5, "`[a, b]`")]
    [InlineData("routes:\n  GET /a:\n    require:\n      claim: c\n      anyOf: a, b", 7, "`[a, b]`")]
    [InlineData("routes:\n  GET /a:\n    scopes: ${env:A:-x}", 5, "write `${env:A}`")]
    [InlineData("routes:\n  GET /a:\n    scopes: {{ .Values.scope }}", 5, "render the template")]
    public void SlipInARoute(string yaml, int line, string fix) => AssertOneMessage(Configs.Closed + yaml, line, fix);

    [Theory]
    [InlineData("defaults: {integration: books}\nintegrations:\n  books: http://127.0.0.1:1", 4, "`{url: VALUE}`")]
    [InlineData("authorizers:\n  users: jwt", 3, "`{type: VALUE}`")]
    [InlineData("authorizers:\n  users:\n    " + "{" + Configs.Jwt + "}\n  clientIds: [a]", 5, "indent it further")]
    [InlineData("stages:\n  prod:\n  variables: [a]", 4, "indent it further")]
    public void SlipInASection(string yaml, int line, string fix) => AssertOneMessage(Route + yaml, line, fix);

    [Theory]
    [InlineData("type: cognito, userPoolId: eu-west-1_A, clientIds: 'a,b'")]
    [InlineData("type: jwt, issuer: 'https://issuer.test', audience: 'a, b'")]
    public void ListWithoutBrackets_InAnAuthorizer(string settings) =>
        AssertOneMessage($"routes: {{GET /a: {{authorizer: users}}}}\nauthorizers: {{users: {{{settings}}}}}", 2, "`[a, b]`");

    [Theory]
    [InlineData("apiVersion: v1\nkind: ConfigMap\ndata: {extauthz.yaml: ''}", "under its `data`")]
    [InlineData("Transform: AWS::Serverless-2016-10-31\nResources: {Api: !Ref Other}", "extauthz import")]
    [InlineData("{\"openapi\": \"3.0.1\", \"paths\": {}}", "extauthz import")]
    [InlineData("cases: []", "extauthz test")]
    [InlineData("static_resources: {}\nadmin: {}", "extauthz envoy")]
    public void FileOfAnotherKind(string yaml, string fix) => AssertOneMessage(yaml, 1, fix);

    [Theory]
    [InlineData("")]
    [InlineData("  GET /first:\n")]
    public void RouteKey_LongerThanYamlAllows_NamesTheLimit_AndLoadsTheOtherWay(string before)
    {
        var key = "GET /" + new string('a', 1500);

        AssertOneMessage($"{Configs.Closed}routes:\n{before}  {key}:\n  GET /last:\n", before.Length == 0 ? 4 : 5, "`? KEY`");
        Assert.Contains(Configs.Valid($"{Configs.Closed}routes:\n{before}  ? {key}\n  : {{}}\n").Routes, route => route.Key.Text == key);
    }

    [Theory]
    [InlineData("apiKeys: {k: {hunter2}}", "hunter2")]
    [InlineData("apiKeys: {k: {value: abc,hunter2}}", "hunter2")]
    [InlineData("apiKeys: {k: hunter2}", "hunter2")]
    [InlineData("apiKeys: {a1B2c3D4e5F6g7H8i9J0: basic}", "a1B2c3")]
    [InlineData("apiKeys: {k: {a1B2c3D4e5F6g7H8i9J0: x}}", "a1B2c3")]
    [InlineData("apiKeys: {k: {value: '${env:KEY:-hunter2}'}}", "hunter2")]
    [InlineData("authorizers: {a: {type: iam, principals: [{arn: x, hunter2}]}}", "hunter2")]
    public void Secret_InAKeysPlace_IsNotPrinted(string yaml, string secret)
    {
        var faults = Configs.Load(Route + yaml).Faults;

        Assert.NotEmpty(faults);
        Assert.DoesNotContain(secret, string.Join('\n', faults));
    }

    private static void AssertOneMessage(string yaml, int line, string fix)
    {
        var loaded = Configs.Load(yaml);
        var message = Assert.Single(loaded.Faults.Concat(loaded.Warnings));

        Assert.Contains(fix, message.Fix);
        Assert.Equal(line, message.Position.Line);
    }
}
