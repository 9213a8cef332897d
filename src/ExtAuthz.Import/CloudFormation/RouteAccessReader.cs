using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Reads the access settings of a REST method or a V2 route, which use the same properties.</summary>
internal sealed class RouteAccessReader(Stack stack, Api api)
{
    public static readonly string[] Keys = ["AuthorizationType", "AuthorizerId", "AuthorizationScopes", "ApiKeyRequired", "OperationName"];

    private const int MaxReadableNameLength = 40;

    public RouteAccess Read(Element route)
    {
        var authorizer = route["AuthorizationType"] is { } type ? ReadWithType(route, type) : ReadWithoutType(route);
        var scopes = route["AuthorizationScopes"]?.Texts ?? [];
        return new RouteAccess(authorizer, scopes, route["ApiKeyRequired"]?.IsTrue ?? false);
    }

    private Authorizer? ReadWithType(Element route, Element type)
    {
        switch (type.KnownText.ToUpperInvariant())
        {
            case "NONE":
                if (route["AuthorizerId"] is { Text.Length: > 0 } ignored)
                {
                    ignored.AddNote("a route names an authorizer, but is open because its `AuthorizationType` is NONE");
                }

                return null;
            case "AWS_IAM":
                return api.Authorizers.GetOrAddIam(type);
            case "JWT" or "CUSTOM" or "COGNITO_USER_POOLS":
                var reference = route.Required("AuthorizerId");
                return IsInAnotherStack(reference) ? AddPlaceholder(reference, type) : FindAuthorizer(reference);
            default:
                throw type.Error(
                    $"unknown type of authorization {SafeText.Quote(type.Text)}",
                    "use NONE, AWS_IAM, JWT, CUSTOM or COGNITO_USER_POOLS");
        }
    }

    private Authorizer? ReadWithoutType(Element route)
    {
        if (route["AuthorizerId"] is not { } reference)
        {
            return null;
        }

        reference.AddNote(
            "a route with an authorizer and no `AuthorizationType` is now protected, though API Gateway may have left it open");
        return FindAuthorizer(reference);
    }

    private bool IsInAnotherStack(Element reference)
    {
        var isOwnResource = api.Values.Split(reference.Text).Any(part => part.Unknown is { ResourceId: not null } or { Cause: not null });
        return reference.Text.Length > 0 && !isOwnResource;
    }

    private Authorizer AddPlaceholder(Element reference, Element type)
    {
        var id = Stack.TargetOf(reference);
        reference.AddNote(
            $"the authorizer {SafeText.Quote(id)} is in another stack, so its routes got one to fill in: copy its settings from there");
        var placeholders = api.AuthorizerReader.Placeholders;
        var typeName = type.Text.ToUpperInvariant();
        return api.Authorizers.GetOrAdd($"external {typeName} {reference.Text}", id, reference, name => typeName switch
        {
            "JWT" => placeholders.Jwt(name),
            "COGNITO_USER_POOLS" => placeholders.Cognito(name),
            _ => placeholders.Lambda(name),
        });
    }

    private Authorizer FindAuthorizer(Element reference)
    {
        var type = api.Kind == ApiKind.Rest ? ResourceTypes.RestAuthorizer : ResourceTypes.V2Authorizer;
        var resource = stack.Find(reference.ResourceId, type);
        if (resource is null || !resource.IsCreated())
        {
            throw reference.Error(
                $"the authorizer {SafeText.Quote(Stack.TargetOf(reference))} is not created by this template, so it cannot be reproduced",
                "copy its resource here, or import an export of the API");
        }

        return api.Authorizers.GetOrAdd(
            resource.Id,
            ReadableName(resource),
            resource.Key,
            name => api.AuthorizerReader.Read(name, resource.Properties));
    }

    // The CDK generates long names with a hash. The logical id reads better than those.
    private string ReadableName(Resource authorizer)
    {
        var name = authorizer.Properties["Name"]?.Text ?? "";
        var isReadable = name.Length is > 0 and <= MaxReadableNameLength && api.Values.IsKnown(name) && Names.WithoutCdkHash(name) == name;
        return isReadable ? name : Names.ShortId(authorizer.Id);
    }
}
