namespace ExtAuthz.Import.Tests.Parsing;

public class LenientYamlTests
{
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
}
