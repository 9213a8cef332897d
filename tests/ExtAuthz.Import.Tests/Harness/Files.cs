namespace ExtAuthz.Import.Tests.Harness;

/// <summary>Small files, each with a place for the part that a test is about.</summary>
internal static class Files
{
    public const string Jwt = "{type: jwt, jwtConfiguration: {issuer: 'https://id.example', audience: [shop]}}";
    public const string Pool = "arn:aws:cognito-idp:eu-west-1:123456789012:userpool/eu-west-1_Abc";
    public const string Function = "arn:aws:lambda:eu-west-1:123456789012:function:gate";
    public const string FunctionUri = $"arn:aws:apigateway:eu-west-1:lambda:path/2015-03-31/functions/{Function}/invocations";

    public static string HttpOpenApi(string paths, string more = "") => $$"""
        openapi: 3.0.1
        x-amazon-apigateway-importexport-version: "1.0"
        components:
          securitySchemes:
            users: {type: oauth2, x-amazon-apigateway-authorizer: {{Jwt}} }
        paths:
        {{Indent(paths, 2)}}
        {{more}}
        """;

    public static string Swagger(string paths, string more = "", string schemes = "") => $$"""
        swagger: "2.0"
        securityDefinitions:
          key: {type: apiKey, name: x-api-key, in: header}
          pool:
            type: apiKey
            name: Authorization
            in: header
            x-amazon-apigateway-authorizer: {type: cognito_user_pools, providerARNs: ["{{Pool}}"]}
        {{Indent(schemes, 2)}}
        paths:
        {{Indent(paths, 2)}}
        {{more}}
        """;

    /// <summary>An HTTP API with a JWT authorizer and the route <c>GET /orders</c>, which has these further properties.</summary>
    public static string HttpStack(string route, string more = "", string resources = "") => $$"""
        {{more}}
        Resources:
          Api: {Type: AWS::ApiGatewayV2::Api, Properties: {ProtocolType: HTTP} }
          Users:
            Type: AWS::ApiGatewayV2::Authorizer
            Properties:
              ApiId: !Ref Api
              AuthorizerType: JWT
              JwtConfiguration: {Issuer: "https://id.example", Audience: [shop]}
          Orders:
            Type: AWS::ApiGatewayV2::Route
            Properties:
              ApiId: !Ref Api
              RouteKey: GET /orders
        {{Indent(route, 6)}}
        {{Indent(resources, 2)}}
        """;

    /// <summary>A REST API with the method <c>GET /orders/{id}</c>.</summary>
    public static string RestStack(string method = "", string api = "", string resources = "") => $$"""
        Resources:
          Api:
            Type: AWS::ApiGateway::RestApi
            Properties:
              Name: shop
        {{Indent(api, 6)}}
          Orders:
            Type: AWS::ApiGateway::Resource
            Properties: {RestApiId: !Ref Api, ParentId: !GetAtt Api.RootResourceId, PathPart: orders}
          Order:
            Type: AWS::ApiGateway::Resource
            Properties: {RestApiId: !Ref Api, ParentId: !Ref Orders, PathPart: "{id}"}
          GetOrder:
            Type: AWS::ApiGateway::Method
            Properties:
              RestApiId: !Ref Api
              ResourceId: !Ref Order
              HttpMethod: GET
        {{Indent(method, 6)}}
        {{Indent(resources, 2)}}
        """;

    /// <summary>A SAM API of type <c>Api</c> or <c>HttpApi</c>. An event is <c>METHOD /path</c> and perhaps further properties.</summary>
    public static string Sam(string type, string api, params string[] events) => $$"""
        Transform: AWS::Serverless-2016-10-31
        Resources:
          Shop:
            Type: AWS::Serverless::{{type}}
            Properties:
              StageName: live
        {{Indent(api, 6)}}
          Handler:
            Type: AWS::Serverless::Function
            Properties:
              Events:
        {{Indent(string.Join('\n', events.Select((text, index) => Event(type, index, text.Split(' ', 3)))), 8)}}
        """;

    private static string Event(string type, int index, string[] parts) =>
        $"E{index}: {{Type: {type}, Properties: {{{(type == "Api" ? "RestApiId" : "ApiId")}: !Ref Shop, "
        + $"Method: {parts[0]}, Path: '{parts[1]}', {parts.ElementAtOrDefault(2)}}}}}";

    private static string Indent(string text, int spaces) =>
        string.Join('\n', text.Split('\n').Select(line => new string(' ', spaces) + line));
}
