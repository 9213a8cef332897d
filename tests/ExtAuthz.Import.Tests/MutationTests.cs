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
        file => Assert.True(Imported.From(file).Result is { Config: not null, Errors: [] } or { Config: null, Errors: [_, ..] }));

    [Fact]
    public void AnyValue_ReplacedByAnUnknown_OpensNoRoute() => Mutants(Unknowns).ForAll(
        count: 1_000,
        file => Assert.DoesNotContain("authorizer: none", Imported.From(file).Result.Config ?? ""));

    [Fact]
    public void AnyValue_ReplacedByAnUnknown_GivesCasesThatDenyAnAnonymousCaller() => Mutants(Unknowns).ForAll(
        count: 200,
        file =>
        {
            var imported = Imported.From(file);
            if (imported.Result.Config is not null)
            {
                Assert.DoesNotContain(imported.Cases, line => line.EndsWith("with no credentials: allowed", StringComparison.Ordinal));
            }
        });

    private static Gen<string> Mutants(string[] replacements) =>
        from file in Gen.OneOf(Protected)
        from value in Gen.OneOf(Value().Matches(file).ToArray())
        from replacement in Gen.OneOf(replacements)
        select file.Remove(value.Index, value.Length).Insert(value.Index, replacement);

    [GeneratedRegex(@"(?<=: )(?:\[[^\[\]]*\]|\{[^{}]*\}|'[^']*'|[^\s\[{'][^,}\n]*)")]
    private static partial Regex Value();
}
