using System.Text.RegularExpressions;
using CsCheck;

namespace ExtAuthz.Import.Tests;

public partial class MutationTests
{
    private static readonly string[] Protected =
    [
        Files.HttpStack("AuthorizationType: JWT\nAuthorizerId: !Ref Users\nAuthorizationScopes: [read]"),
        Files.RestStack(
            "AuthorizationType: AWS_IAM\nIntegration: {Type: HTTP_PROXY, Uri: 'https://a.example/{id}', RequestParameters: {a: b}}",
            "Policy: {Statement: [{Effect: Deny, Principal: '*', Action: '*', Resource: '*', Condition: {IpAddress: {aws:SourceIp: x}}}]}"),
        Files.Swagger(
            "/a: {get: {security: [{pool: [read]}], x-amazon-apigateway-integration: {type: aws_proxy, uri: f}}}",
            "basePath: /v1"),
        Files.Sam("Api", "Cors: x\nAuth: {DefaultAuthorizer: Gate, Authorizers: {Gate: {FunctionArn: f}}}", "get /a"),
        Files.Sam(
            "Api",
            """
            Auth: {DefaultAuthorizer: AWS_IAM}
            Cors: {AllowOrigin: "'*'"}
            Domain: {DomainName: api.example, BasePath: [v1]}
            BinaryMediaTypes: [image/png]
            GatewayResponses: {THROTTLED: {StatusCode: 503, ResponseTemplates: {a/b: c}, ResponseParameters: {Headers: {a: context.stage}}}}
            """,
            "get /a TimeoutInMillis: 50"),
        Files.Swagger(
            "/a: {get: {security: [{pool: []}], x-amazon-apigateway-integration: "
            + "{type: mock, requestTemplates: {a/b: 'statusCode: 200'}, "
            + "responses: {2..: {statusCode: 200, responseTemplates: {a/b: c}}}}}}"),
    ];

    private static readonly string[] Unknowns =
        ["!Ref Unknown", "!ImportValue x", "!If [Unknown, NONE, x]", "!If [Unknown, [], {}]", "'{{resolve:ssm:x}}'", "!Sub '${Unknown}'"];

    private static readonly string[] Junk =
    [
        "", "''", "[]", "{}", "[[x]]", "{x: {}}", "-1", "1e99", "/", "'*'", "\"\\0\"", "!Ref AWS::NoValue", "!Join []", "{$ref: '#'}",
        .. Unknowns,
    ];

    [Fact]
    public void AnyValue_ReplacedByJunk_GivesAConfigOrErrors() => Mutants(Junk).ForAll(
        count: 1_000,
        mutant => Assert.True(mutant.Import().Result is { Config: not null, Errors: [] } or { Config: null, Errors: [_, ..] }));

    [Fact]
    public void AnyValue_ReplacedByAnUnknown_OpensNoRoute() => Mutants(Unknowns).ForAll(
        count: 1_000,
        mutant => Assert.DoesNotContain("authorizer: none", mutant.Import().Result.Config ?? ""));

    [Fact]
    [Slow]
    public void AnyValue_ReplacedByAnUnknown_GivesCasesThatDenyAnAnonymousCaller() => Mutants(Unknowns).ForAll(
        count: 200,
        mutant =>
        {
            var imported = mutant.Import();
            if (imported.Result.Config is not null)
            {
                Assert.DoesNotContain(imported.Cases, line => line.EndsWith("with no credentials: allowed", StringComparison.Ordinal));
            }
        });

    private static Gen<Mutant> Mutants(string[] replacements) =>
        from file in Gen.OneOf(Protected)
        from value in Gen.OneOf(Value().Matches(file).ToArray())
        from replacement in Gen.OneOf(replacements)
        from keepsFunctions in Gen.Bool
        select new Mutant(file.Remove(value.Index, value.Length).Insert(value.Index, replacement), keepsFunctions);

    [GeneratedRegex(@"(?<=: )(?:\[[^\[\]]*\]|\{[^{}]*\}|'[^']*'|[^\s\[{'][^,}\n]*)")]
    private static partial Regex Value();

    private sealed record Mutant(string File, bool KeepsFunctions)
    {
        public Imported Import() => KeepsFunctions ? Imported.Keeping(File) : Imported.From(File);
    }
}
