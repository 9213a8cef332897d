namespace ExtAuthz.Import.Tests.Resolving;

public class IntrinsicFunctionTests
{
    private const string Head = """
        Parameters:
          Env: {Type: String, Default: prod, AllowedValues: [dev, prod]}
          Names: {Type: CommaDelimitedList, Default: "a, b"}
          Mode: {Type: String}
          Scope: {Type: "AWS::SSM::Parameter::Value<String>", Default: /where/it/is/kept}
          Flag: {Type: String, Default: True}
        Mappings:
          ByEnv: {prod: {scope: mapped}}
        Conditions:
          Prod: !Equals [!Ref Env, prod]
          Dev: {Fn::Not: [{Condition: Prod}]}
          Flagged: !Equals [!Ref Flag, "true"]
          Strict: !Equals [!Ref Mode, strict]
          Lax: !Not [!Condition Strict]
          ProdOrStrict: !Or [!Condition Strict, !Condition Prod]
          DevAndStrict: !And [!Condition Strict, !Condition Dev]
          ProdAndStrict: !And [!Condition Prod, !Condition Strict]
          Loop: !Not [!Condition Loop]
        """;

    [Theory]
    [InlineData("!Ref Names", "a b")]
    [InlineData("[!Sub '${Env}/${!Env}']", "prod/${Env}")]
    [InlineData("[{Fn::Sub: ['${Env}.${x}', {x: {Ref: Env}, Env: own}]}]", "own.prod")]
    [InlineData("[!Join [':', !Ref Names]]", "a:b")]
    [InlineData("!Split ['|', 'x|z']", "x z")]
    [InlineData("[!Select [1, !Ref Names]]", "b")]
    [InlineData("[!FindInMap [ByEnv, !Ref Env, scope]]", "mapped")]
    [InlineData("[!FindInMap [ByEnv, test, scope, {DefaultValue: other}]]", "other")]
    [InlineData("[x, !If [Dev, z, !Ref AWS::NoValue]]", "x")]
    [InlineData("[!If [ProdOrStrict, x, z], !If [DevAndStrict, v, w], !If [Flagged, on, off]]", "x w on")]
    [InlineData("[!Ref Scope]", "SCOPE")]
    [InlineData("[!Sub 'admin-${Scope}']", "admin-SCOPE")]
    [InlineData("[!If [Strict, x, z]]", "AUTHORIZATION_SCOPES")]
    [InlineData("[!Select [0, !Split [',', !Sub '${Mode},x']]]", "AUTHORIZATION_SCOPES_2")]
    public void Function_GivesWhatCloudFormationWould(string scopes, string expected) =>
        Assert.Equal([$"GET /orders: jwt {expected}"], Route($"AuthorizerId: !Ref Users\nAuthorizationScopes: {scopes}").Routes);

    [Theory]
    [InlineData("AuthorizationType: !If [Strict, AWS_IAM, NONE]")]
    [InlineData("AuthorizationType: !If [Lax, NONE, AWS_IAM]")]
    [InlineData("AuthorizationType: !If [ProdAndStrict, AWS_IAM, !Ref AWS::NoValue]")]
    [InlineData("AuthorizationScopes: !If [Strict, [admin], []]")]
    [InlineData("AuthorizerId: !If [Strict, !Ref Users, '']")]
    [InlineData("ApiKeyRequired: !If [Strict, true, false]")]
    public void UndecidedCondition_IsNeverGuessed(string property) => Route(property).AssertRejected("--set Mode=VALUE", property);

    [Theory]
    [InlineData("Mode=strict", "GET /orders: none", "GET /admin: iam")]
    [InlineData("Mode=lax", "GET /orders: none")]
    public void Resource_ExistsAsItsConditionSays(string option, params string[] expected)
    {
        var file = Files.HttpStack("", Head, """
            Admin:
              Type: AWS::ApiGatewayV2::Route
              Condition: Strict
              Properties: {ApiId: !Ref Api, RouteKey: GET /admin, AuthorizationType: AWS_IAM}
            Bucket: {Type: AWS::S3::Bucket, Condition: Loop}
            """);

        Imported.From(file).AssertRejected("--set Mode=VALUE", "Condition: Strict");
        Assert.Equal(expected, Imported.From(file, option).Routes);
    }

    [Fact]
    public void Default_IsUsedAndListed_UnlessSet()
    {
        const string Property = "AuthorizationType: !If [Prod, AWS_IAM, NONE]";

        Assert.Contains("Env = `prod`", Route(Property).Summary);
        Assert.Equal(["GET /orders: none"], Route(Property, "Env=dev").Routes);
        Route(Property, "Env=Prod").AssertRejected("does not allow");
        Route(Property, "Emv=dev").AssertRejected("did you mean `Env`");
    }

    [Theory]
    [InlineData("AuthorizationType: !If [Loop, NONE, AWS_IAM]", "cycle")]
    [InlineData("AuthorizationType: !Rain::Env AUTH", "unknown")]
    [InlineData("AuthorizationType: !Select [2, [NONE]]", "no item")]
    [InlineData("AuthorizationType: !FindInMap [ByEnv, test, auth]", "`Mappings` has no")]
    public void BrokenFunction_IsRejected(string property, string words) => Route(property).AssertRejected(words);

    [Fact]
    public void ForEach_IsWrittenOut() => Assert.Equal(
        ["GET /orders: none", "GET /a: iam", "GET /b: iam"],
        Imported.From(Files.HttpStack("", Head, """
            Fn::ForEach::Routes:
              - Name
              - !Ref Names
              - Route${Name}:
                  Type: AWS::ApiGatewayV2::Route
                  Properties: {ApiId: !Ref Api, RouteKey: !Sub "GET /${Name}", AuthorizationType: AWS_IAM}
            """)).Routes);

    private static Imported Route(string properties, params string[] options) => Imported.From(Files.HttpStack(properties, Head), options);
}
