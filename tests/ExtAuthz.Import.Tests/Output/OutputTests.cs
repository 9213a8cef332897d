using System.Text.Json;
using CsCheck;

namespace ExtAuthz.Import.Tests.Output;

public class OutputTests
{
    private static readonly (string Security, string Shown)[] Protections =
    [
        ("[]", "none"), ("[{key: []}]", "none key"), ("[{pool: []}]", "cognito"), ("[{pool: [a]}]", "cognito a"),
        ("[{pool: [a, b]}, {key: []}]", "cognito a b key"), ("[{AWS_IAM: []}]", "iam"), ("[{AWS_IAM: [a], key: []}]", "iam key"),
    ];

    [Fact]
    public void Config_IsTidy() => Assert.Equal(
        """
        version: 1

        api:
          type: http

        integrations:
          backend: {url: "${env:APIGW_BACKEND_URL}"}

        authorizers:
          users:
            type: jwt
            issuer: https://id.example
            audience: [shop]
            algorithms: [RS256, RS384, RS512]

        defaults:
          authorizer: users
          scopes: [read]
          integration: backend

        routes:
          GET /a:
          PUT /a: {scopes: []}
          GET /a/{id}:
          GET /health: {authorizer: none}

        """,
        Imported.From(Files.HttpOpenApi("""
            /a: {get: {security: [{users: [read]}]}, put: {security: [{users: []}]}}
            /a/{id}: {get: {security: [{users: [read]}]}}
            /health: {get: {}}
            """)).Yaml);

    [Fact]
    public void Defaults_NeverChangeARoutesProtection() => Gen.OneOf(Protections).Array[1, 8].ForAll(
        count: 200,
        routes => Assert.Equal(
            routes.Select((route, index) => $"GET /r{index}: {route.Shown}"),
            Imported.From(Files.Swagger(
                string.Join('\n', routes.Select((route, index) => $"/r{index}: {{get: {{security: {route.Security}}}}}")))).Routes));

    [Fact]
    public void TextFromTheFile_StaysText()
    {
        string[] pieces =
        [
            "$", "{", "}", "${env:HOME}", "${file:/etc/hosts}", "env:HOME}",
            "\"", "'", "\\", "\n", " #", ": ", "null", "é", "\uFDD01\uFDD1", "😀",
        ];
        var texts = Gen.OneOf(pieces).Array[1, 5].Select(string.Concat);

        Gen.Select(texts, texts).ForAll(
            count: 300,
            pair =>
            {
                var (before, after) = pair;
                var value = $"!Join ['', [{Quote(before)}, !ImportValue middle, {Quote(after)}]]";
                var header = $"!Join ['', [\"'\", {value}, \"'\"]]";
                var imported = Imported.From(Files.RestStack(
                    $"Integration: {{Type: HTTP_PROXY, Uri: 'https://a.example/', "
                    + $"RequestParameters: {{integration.request.header.x: {header}}}}}",
                    resources: $"S: {{Type: AWS::ApiGateway::Stage, Properties: {{RestApiId: !Ref Api, "
                        + $"StageName: s, Variables: {{v: {value}}}}}}}"));

                var config = imported.Load(name => name == "APIGW_MIDDLE" ? "|" : "leaked").Complete!;

                Assert.Equal($"{before}|{after}", config.Stages[0].Variables["v"]);
                Assert.Equal($"{before}|{after}", config.Routes[0].Headers[0].Value!.Constant);
            });
    }

    [Fact]
    public void File_CannotNameAVariableOfItsChoice() => Assert.Equal(
        "{x: ${env:APIGW_AWS_SECRET_ACCESS_KEY}}",
        Imported.From(Files.HttpOpenApi("""
            /a:
              get:
                x-amazon-apigateway-integration:
                  {type: http_proxy, uri: "https://a.example/a", requestParameters: {"overwrite:header.x": "${AWS_SECRET_ACCESS_KEY}"}}
            """)).At("routes", "GET /a", "headers"));

    [Fact]
    public void AuthorizerCalledNone_DoesNotOpenItsRoutes() =>
        Assert.Equal(
            ["GET /a: jwt"],
            Imported.From(Files.HttpOpenApi("/a: {get: {security: [{users: []}]}}").Replace("users", "None")).Routes);

    [Fact]
    public void Summary_CannotSteerATerminal() =>
        Assert.DoesNotContain(
            '\u001b',
            Imported.From(Files.HttpStack("AuthorizerId: !Ref Users\nAuthorizationScopes: [!ImportValue \"\\e[2J\"]")).Summary);

    private static string Quote(string text) => JsonSerializer.Serialize(text).Replace("\\uD83D\\uDE00", "😀");
}
