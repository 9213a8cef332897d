namespace ExtAuthz.Import.Tests.Resolving;

public class DocumentLinkTests
{
    private static readonly string Document = Files.HttpOpenApi("/café: {get: {security: [{users: [read]}]}}");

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
        Imported.From(file).AssertRejected("put a copy beside this file", property);
    }

    [Fact]
    public void FileOutsideTheFolder_IsNotRead() =>
        Imported.With(Files.Sam("HttpApi", "DefinitionUri: ../open.yaml"), ("../open.yaml", Document)).AssertRejected("is outside");
}
