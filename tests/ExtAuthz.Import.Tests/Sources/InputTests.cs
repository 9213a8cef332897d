using System.Text;

namespace ExtAuthz.Import.Tests.Sources;

public class InputTests
{
    private static readonly string Document = Files.HttpOpenApi("/café: {get: {security: [{users: [read]}]}}");

    [Theory]
    [InlineData("", "not an API")]
    [InlineData("hello", "not an API")]
    [InlineData("[1, 2]", "not an API")]
    [InlineData("routes: {GET /a: {authorizer: none}}", "not an API")]
    [InlineData("openapi: 3.0.1\npaths: {", "not valid YAML")]
    [InlineData("openapi: 3.0.1\npaths: {}", "no routes")]
    [InlineData("Resources: {B: {Type: AWS::S3::Bucket}}", "creates no API")]
    [InlineData("openapi: 3.0.1\npaths: {/a: {$ref: '#/paths/~1b'}, /b: {$ref: '#/paths/~1a'}}", "cycle")]
    [InlineData("openapi: 3.0.1\npaths: {/a: {$ref: '#/nothing'}}", "leads to no definition")]
    [InlineData("openapi: 3.0.1\npaths: {/a: {$ref: 'http://127.0.0.1:1/a.yaml'}}", "nothing is fetched")]
    [InlineData("openapi: 3.0.1\npaths: {/a: {$ref: api.yaml#/paths/~1a}}", "cycle")]
    public void BadInput_IsRefused(string text, string words) => Imported.From(text).AssertRefused(words);

    [Fact]
    public void Bombs_AreRefused()
    {
        var aliases = Enumerable.Range(1, 30).Select(level => $"a{level}: &a{level} [*a{level - 1}, *a{level - 1}]");
        var doubling = Enumerable.Range(0, 30).Aggregate("x", (inner, _) => $"!Sub ['${{a}}${{a}}', {{a: {inner}}}]");
        var loops = Enumerable.Range(0, 12).Aggregate(
            "{X: y}",
            (inner, level) => $"{{'Fn::ForEach::L': [V{level}, [a, b, c, d, e, f], {inner}]}}");

        Imported.From($"a0: &a0 x\n{string.Join('\n', aliases)}").AssertRefused("aliases expand");
        Imported.From(new string('[', 101) + new string(']', 101)).AssertRefused("deeper than 100");
        Imported.From(Document + new string(' ', 20_000_001)).AssertRefused("larger than 20 MB");
        Imported.From(Files.HttpStack($"AuthorizationType: {doubling}")).AssertRefused("more than");
        Imported.From($"Resources: {loops}").AssertRefused("steps to resolve");
    }

    [Fact]
    public void ResourcesThatAreEachOthersParents_AreRefused() =>
        Imported.From(Files.RestStack().Replace("!GetAtt Api.RootResourceId", "!Ref Order")).AssertRefused("cycle");

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    public void Encoding_MakesNoDifference(string name, string newLine)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal(
            Imported.From(Document).Yaml,
            Imported.From([.. encoding.Preamble, .. encoding.GetBytes(Document.Replace("\n", newLine))], []).Yaml);
    }

    [Theory]
    [InlineData("description: \"one \\\"\n    two \\\n three\"\n    summary: {a: \"x\ny\"}")]
    [InlineData("description: 'one\n    two'")]
    [InlineData("tags: [\n    a,\n    \"b\"\n    ]")]
    [InlineData("tags: [\n  {a: 1,\n  \"b\": 2}\n]")]
    [InlineData("tags: {\n    a: [b\n    c]\n    }")]
    [InlineData("tags: [arn:aws:iam::aws:policy/x, !Ref AWS::Region, http://a.example/b?c]")]
    [InlineData("description: |\n         \n         text")]
    [InlineData("description: a\t\n    summary:\tb")]
    public void LooseYaml_ThatAwsTakes_IsTaken(string field) => Assert.Equal(
        ["GET /a: iam"],
        Imported.From($"openapi: 3.0.1\npaths:\n /a:\n  get:\n    {field}\n    security: [AWS_IAM: []]").Routes);

    [Fact]
    public void Ref_IsFollowedWithinAndBetweenFiles_ButNotIntoSchemas()
    {
        var imported = Imported.With(
            Files.HttpOpenApi(
                """
                /a: {$ref: "more.yaml#/item"}
                /b: {$ref: "#/x-shared", post: {responses: {$ref: missing.yaml}}}
                """,
                "x-shared: {get: {security: [{users: [b]}]}}"),
            ("more.yaml", "item: {get: {$ref: '#/x-shared'}}\nx-shared: {security: [{users: [a]}]}"));

        Assert.Equal(["GET /a: jwt a", "GET /b: jwt b", "POST /b: none"], imported.Routes);
    }

    [Theory]
    [InlineData("DefinitionUri: ./open.yaml")]
    [InlineData("DefinitionUri: s3://bucket/release/open.yaml")]
    [InlineData("DefinitionUri: {Bucket: b, Key: open.yaml}")]
    [InlineData("DefinitionBody: {Fn::Transform: {Name: AWS::Include, Parameters: {Location: open.yaml}}}")]
    [InlineData("DefinitionBody: !Transform {Name: AWS::Include, Parameters: {Location: !Sub 's3://${Bucket}/open.yaml'}}")]
    public void DocumentBesideTheTemplate_IsRead(string property)
    {
        var file = Files.Sam("HttpApi", property);

        Assert.Equal(["GET /café: jwt read"], Imported.With(file, ("open.yaml", Document)).Routes);
        Imported.From(file).AssertRefused("put a copy beside this file", property);
    }

    [Fact]
    public void FileOutsideTheFolder_IsNotRead() =>
        Imported.With(Files.Sam("HttpApi", "DefinitionUri: ../open.yaml"), ("../open.yaml", Document)).AssertRefused("lies outside");
}
