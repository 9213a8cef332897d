using ExtAuthz.Import.Model;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Who may call a method or a route, which name their authorization alike.</summary>
internal static class RouteAccess
{
    public static readonly string[] Keys = ["AuthorizationType", "AuthorizerId", "AuthorizationScopes", "ApiKeyRequired", "OperationName"];

    public static Access Read(Stack stack, Api api, Element route)
    {
        var type = route["AuthorizationType"];
        var authorizer = type?.Known.ToUpperInvariant() switch
        {
            "NONE" => null,
            "AWS_IAM" => api.Authorizers.Iam(type),
            null when route["AuthorizerId"] is null => null,
            null or "JWT" or "CUSTOM" or "COGNITO_USER_POOLS" => Find(stack, api, route.Required("AuthorizerId")),
            _ => throw type.Error(
                $"unknown type of authorization {SafeText.Quote(type.Text)}",
                "use NONE, AWS_IAM, JWT, CUSTOM or COGNITO_USER_POOLS"),
        };
        if (route["AuthorizerId"] is { Text.Length: > 0 } id && (type is null || authorizer is null))
        {
            id.Note(type is null
                ? "a route with an authorizer and no `AuthorizationType` is now protected, though API Gateway may have left it open"
                : "a route names an authorizer, but is open since its `AuthorizationType` is NONE");
        }

        return new Access(authorizer, route["AuthorizationScopes"]?.Texts ?? [], route["ApiKeyRequired"]?.Flag ?? false);
    }

    private static Authorizer Find(Stack stack, Api api, Element id)
    {
        var type = api.Kind == ApiKind.Rest ? "AWS::ApiGateway::Authorizer" : "AWS::ApiGatewayV2::Authorizer";
        if (stack.Find(id.Resource, type) is not { IsCreated: true } resource)
        {
            throw id.Error(
                $"the authorizer {SafeText.Quote(Stack.NameOf(id))} is not created by this template, so it cannot be reproduced",
                "copy its resource here, or import an export of the API");
        }

        // The CDK makes up long names from the logical id.
        var name = resource.Properties["Name"]?.Text is { Length: > 0 and <= 40 } given && api.Values.IsKnown(given)
            && Names.WithoutHash(given) == given
            ? given
            : Names.WithoutHash(resource.Id);
        return api.Authorizers.Get(resource.Id, name, resource.Key, key => api.Authorizers.Read(key, resource.Properties));
    }
}
