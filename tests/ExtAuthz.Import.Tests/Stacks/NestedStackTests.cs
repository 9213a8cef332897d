namespace ExtAuthz.Import.Tests.Stacks;

public class NestedStackTests
{
    private const string PassApi = "Parameters: {ApiId: !Ref Api, AuthorizerId: !Ref Users}";

    private const string Child = """
        Parameters:
          ApiId: {Type: String}
          AuthorizerId: {Type: String}
          Scopes: {Type: CommaDelimitedList, Default: admin}
        Resources:
          Orders:
            Type: AWS::ApiGatewayV2::Route
            Properties:
              ApiId: !Ref ApiId
              RouteKey: GET /admin
              AuthorizationType: JWT
              AuthorizerId: !Ref AuthorizerId
              AuthorizationScopes: !Ref Scopes
        """;

    private static readonly string[] BothRoutes = ["GET /orders: none", "GET /admin: jwt admin"];

    [Theory]
    [InlineData("AWS::Serverless::Application", "Location: ./stacks/admin.yaml")]
    [InlineData("AWS::CloudFormation::Stack", "TemplateURL: 'stacks\\admin.yaml'")]
    [InlineData("AWS::CloudFormation::Stack", "TemplateURL: !Sub 'https://${Bucket}.s3.amazonaws.com/v1/stacks/admin.yaml'")]
    [InlineData("AWS::CloudFormation::Stack", "TemplateURL: !Sub '${Base}/stacks/admin.yaml'")]
    public void RoutesOfANestedStack_AreImported_AndAMissingOneIsAnError(string type, string location)
    {
        var root = Root($"Admin: {{Type: {type}, Properties: {{{location}, {PassApi}}}}}");

        Assert.Equal(BothRoutes, Imported.With(root, ("stacks/admin.yaml", Child)).Routes);
        Imported.From(root).AssertRejected("--set SKIP_STACKS=Admin", location);
        Assert.Contains("`Admin` is skipped", Imported.From(root, "SKIP_STACKS=Admin").Summary);
    }

    [Fact]
    public void Parameter_ComesFromTheParent_ElseFromSet_ElseFromItsDefault()
    {
        var passed = Root(Nested("Admin", "Parameters: {ApiId: !Ref Api, AuthorizerId: !Ref Users, Scopes: 'a, b'}"));

        Assert.Contains("GET /admin: jwt a b", Import(passed).Routes);
        Assert.Contains("GET /admin: jwt c", Import(Root(Nested("Admin", PassApi)), "Admin.Scopes=c").Routes);
        Assert.Contains("Admin.Scopes = `admin`", Import(Root(Nested("Admin", PassApi))).Summary);
        Import(passed, "Admin.Scopes=c").AssertRejected("does not use");
    }

    [Theory]
    [InlineData("!GetAtt Gateway.Outputs.Id", "!GetAtt [Gateway, Outputs.Users]")]
    [InlineData("!ImportValue shop-api", "!ImportValue shop-users")]
    public void Siblings_ShareAnApiThroughOutputsOrExports(string apiId, string authorizerId)
    {
        var gateway = Files.HttpStack("", """
            Outputs:
              Id: {Value: !Ref Api, Export: {Name: shop-api}}
              Users: {Value: !Ref Users, Export: {Name: shop-users}}
            """);
        var root = $$"""
            Resources:
              {{Nested("Admin", $"Parameters: {{ApiId: {apiId}, AuthorizerId: {authorizerId}}}")}}
              {{Nested("Gateway", "")}}
            """;

        Assert.Equal(BothRoutes.Order(), Imported.With(root, ("Admin.yaml", Child), ("Gateway.yaml", gateway)).Routes.Order());
        Imported.With(root, ("Gateway.yaml", gateway)).AssertRejected("`Admin` may hold routes");
        Imported.With(root, ("Admin.yaml", Child)).AssertRejected("`Gateway` may hold routes");
    }

    [Fact]
    public void IdOfANestedApi_InABackendsUrl_IsAskedForUnderTheOutputsName() => Assert.Contains(
        "https://${env:APIGW_OTHER_ID}.example",
        Imported.With(
            Files.RestStack("Integration: {Type: HTTP_PROXY, Uri: !Sub 'https://${Other.Outputs.Id}.example'}", "", Nested("Other", "")),
            ("Other.yaml", Files.HttpStack("", "Outputs: {Id: {Value: !Ref Api}}"))).Yaml);

    [Fact]
    public void RestMethod_TwoStacksDown_HasThePathOfItsParents()
    {
        const string Pass = "Parameters: {ApiId: !Ref ApiId, Parent: !Ref Parent}";
        const string Head = "Parameters: {ApiId: {Type: String}, Parent: {Type: String}}\nResources:\n  ";
        var inner = Head + """
            Order: {Type: AWS::ApiGateway::Resource, Properties: {RestApiId: !Ref ApiId, ParentId: !Ref Parent, PathPart: audit}}
              Get:
                Type: AWS::ApiGateway::Method
                Properties: {RestApiId: !Ref ApiId, ResourceId: !Ref Order, HttpMethod: GET, AuthorizationType: AWS_IAM}
            """;

        var imported = Imported.With(
            Files.RestStack(resources: Nested("Outer", "Parameters: {ApiId: !Ref Api, Parent: !Ref Order}")),
            ("Outer.yaml", Head + Nested("Inner", Pass)),
            ("Inner.yaml", inner));

        Assert.Equal(["GET /orders/{id}: none", "GET /orders/{id}/audit: iam"], imported.Routes);
    }

    [Fact]
    public void SamApiOfANestedStack_IsASeparateApi_WithItsOwnGlobals()
    {
        const string Function = "Resources:\n  F: {Type: AWS::Serverless::Function, Properties: {Events: {E: {Type: HttpApi}}}}";
        var nested = "Globals: {HttpApi: {Auth: {DefaultAuthorizer: AWS_IAM}}}\n" + Function;
        var root = $"{Function}\n  {Nested("Admin", "")}";

        Assert.Equal(["$default: none"], Imported.With(root, ("Admin.yaml", nested)).Routes);
        Assert.Contains("--api Admin.ServerlessHttpApi", Imported.With(root, ("Admin.yaml", nested)).Summary);
        Assert.Equal(["$default: iam"], Imported.From(root, [("Admin.yaml", nested)], "Admin.ServerlessHttpApi").Routes);
        Assert.Equal(["$default: iam"], Imported.With($"Resources:\n  {Nested("Admin", "")}", ("Admin.yaml", nested)).Routes);
    }

    [Fact]
    public void RoutesForAnApiOfUnknownOrigin_AreNotDroppedSilently() =>
        Import(Root(Nested("Admin", "Parameters: {ApiId: '{{resolve:ssm:/api}}', AuthorizerId: x}")))
            .AssertRejected("choose one with --api");

    [Fact]
    public void ConditionOfTheStack_AppliesToItsRoutes()
    {
        var root = Root(Nested("Admin", PassApi).Replace("Type:", "Condition: WithAdmin, Type:"));

        Import(root).AssertRejected("--set WithAdmin=VALUE", "Condition: WithAdmin");
        Assert.Equal(BothRoutes, Import(root, "WithAdmin=true").Routes);
        Assert.Equal(["GET /orders: none"], Imported.From(root, "WithAdmin=false").Routes);
    }

    [Theory]
    [InlineData("Location: ./network.yaml, Parameters: {Url: !Sub 'https://${Api}.example'}")]
    [InlineData("Location: {ApplicationId: arn, SemanticVersion: 1.0.0}")]
    public void MissingStack_ThatIsNotPassedTheApi_GetsANote(string properties) => Assert.Contains(
        "`Other` is not passed the API",
        Imported.From(Root($"Other: {{Type: AWS::Serverless::Application, Properties: {{{properties}}}}}")).Summary);

    [Theory]
    [InlineData("!Join [',', [x, !Ref Api]]")]
    [InlineData("!If [Unknown, !Ref Api, x]")]
    [InlineData("!If [Unknown, [!Ref Api], []]")]
    public void MissingStack_ThatMayBePassedTheApi_IsAnError(string value) =>
        Imported.From(Root(Nested("Admin", $"Parameters: {{Ids: {value}}}"))).AssertRejected("may hold routes");

    [Theory]
    [InlineData("Resources: [", "not valid YAML")]
    [InlineData("Transform: AddAuth\nResources: {}", "runs only on AWS")]
    [InlineData("Resources: {Again: {Type: AWS::Serverless::Application, Properties: {Location: Admin.yaml, Parameters: {A: !Ref X}}}}",
        "leads back")]
    public void InvalidTemplateOfANestedStack_IsAnError(string template, string words) =>
        Imported.With(Root(Nested("Admin", PassApi)), ("Admin.yaml", template)).AssertRejected(words);

    [Fact]
    public void TemplateThatTheCdkUploads_IsFoundThroughItsManifest()
    {
        using var folder = new TempFolder();
        var stack = $"Admin: {{Type: AWS::CloudFormation::Stack, Properties: {{TemplateURL: 's3://b/0a1b.json', {PassApi}}}}}";
        var root = folder.Write("Shop.template.json", Root(stack));
        folder.Write("Shop.assets.json", """{"files": {"0a1b": {"source": {"path": "ShopAdmin.nested.template.json"}}}}""");
        folder.Write("ShopAdmin.nested.template.json", Child);

        Assert.Contains("GET /admin", Importer.Run(root, apiName: null, new Dictionary<string, string>()).Config);
    }

    [Fact]
    public void StacksThatMultiply_AreBounded()
    {
        var levels = Enumerable.Range(0, 40).Select(level => (
            Name: $"L{level}.yaml",
            Text: $"Resources:\n  A: &a {{Type: AWS::CloudFormation::Stack, Properties: {{TemplateURL: L{level + 1}.yaml}}}}\n  B: *a"));

        var imported = Imported.With($"Resources:\n  {Nested("L0", "")}", [.. levels]);

        Assert.Null(imported.Result.Config);
        Assert.NotEmpty(imported.Result.Errors);
    }

    private static string Root(string resources) => Files.HttpStack("", resources: resources);

    private static string Nested(string id, string parameters) =>
        $"{id}: {{Type: AWS::CloudFormation::Stack, Properties: {{TemplateURL: {id}.yaml, {parameters}}}}}";

    private static Imported Import(string root, params string[] options) => Imported.From(root, [("Admin.yaml", Child)], options);
}
