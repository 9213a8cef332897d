namespace ExtAuthz.Import.Tests.Resolving;

public class DuplicateKeyTests
{
    private const string Document = """
        openapi: 3.0.1
        info: {title: shop}
        security: [{AWS_IAM: []}]
        paths: {/a: {get: {}}}
        """;

    [Theory]
    [InlineData("/a: {get: {security: [{pool: [x]}], security: [{'pool': ['x']}]}}")]
    [InlineData("/a: {get: {summary: s, security: [{pool: [x]}]}}\n/a: {get: {security: [{pool: [x]}], summary: s}}")]
    public void SameValue_IsReadOnce(string paths)
    {
        var imported = Imported.From(Files.Swagger(paths));

        Assert.Equal(["GET /a: cognito x"], imported.Routes);
        Assert.Contains("has the same value", imported.Summary);
    }

    [Theory]
    [InlineData("AuthorizationType: NONE\nAuthorizationType: AWS_IAM")]
    [InlineData("AuthorizationType: AWS_IAM\nauthorizationType: NONE")]
    [InlineData("AuthorizationType: NONE\nAuthorizationType: !Ref NONE")]
    [InlineData("AuthorizationType: NONE\nAuthorizationType: NONE\nAuthorizationType: AWS_IAM")]
    [InlineData("AuthorizationScopes: []\nAuthorizationScopes: [admin]")]
    public void DifferentValues_AreAnError(string properties) =>
        Imported.From(Files.HttpStack(properties)).AssertRejected("duplicate key", properties.Split('\n')[^1]);

    [Fact]
    public void DifferentValues_ThatAreNeverRead_DoNotMatter()
    {
        const string Roles = "Role: {Type: AWS::IAM::Role}\nRole: {Type: AWS::Lambda::Permission}";

        Assert.Single(Imported.From(Files.HttpStack("OperationName: a\nOperationName: b", resources: Roles)).Routes);
        Imported.From(Files.HttpStack("", resources: "Orders: {Type: AWS::IAM::Role}")).AssertRejected("duplicate key");
    }

    [Theory]
    [InlineData("openapi: 3.0.3, info: {title: stub}, paths: {}")]
    [InlineData("swagger: '2.0', paths: {/: {}}, security: []")]
    public void StubsBesideAnInclude_GiveWayToIt(string stubs)
    {
        var imported = WithInclude(stubs);

        Assert.Equal(["GET /a: iam"], imported.Routes);
        Assert.Contains("a stub key beside", imported.Summary);
    }

    [Fact]
    public void RealSettingsBesideAnInclude_ConflictWithIt() =>
        WithInclude("paths: {/b: {get: {security: [{AWS_IAM: []}], summary: b}}}").AssertRejected("duplicate key `paths`");

    private static Imported WithInclude(string siblings) => Imported.With(
        Files.Sam("Api", $"DefinitionBody: {{{siblings}, Fn::Transform: {{Name: AWS::Include, Parameters: {{Location: open.yaml}}}}}}"),
        ("open.yaml", Document));
}
