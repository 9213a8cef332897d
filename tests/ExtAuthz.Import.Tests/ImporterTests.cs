using System.Text;

namespace ExtAuthz.Import.Tests;

public class ImporterTests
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
    public void BadInput_IsRejected(string text, string words) => Imported.From(text).AssertRejected(words);

    [Fact]
    [Slow]
    public void Bombs_AreRejected()
    {
        var aliases = Enumerable.Range(1, 30).Select(level => $"a{level}: &a{level} [*a{level - 1}, *a{level - 1}]");
        var doubling = Enumerable.Range(0, 30).Aggregate("x", (inner, _) => $"!Sub ['${{a}}${{a}}', {{a: {inner}}}]");
        var loops = Enumerable.Range(0, 12).Aggregate(
            "{X: y}",
            (inner, level) => $"{{'Fn::ForEach::L': [V{level}, [a, b, c, d, e, f], {inner}]}}");

        Imported.From($"a0: &a0 x\n{string.Join('\n', aliases)}").AssertRejected("aliases expand");
        Imported.From(new string('[', 101) + new string(']', 101)).AssertRejected("deeper than 100");
        Imported.From(Document + new string(' ', 20_000_001)).AssertRejected("larger than 20 MB");
        Imported.From(Files.HttpStack($"AuthorizationType: {doubling}")).AssertRejected("more than");
        Imported.From($"Resources: {loops}").AssertRejected("steps to resolve");
    }

    [Fact]
    public void ResourcesThatAreEachOthersParents_AreRejected() =>
        Imported.From(Files.RestStack().Replace("!GetAtt Api.RootResourceId", "!Ref Order")).AssertRejected("cycle");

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
}
