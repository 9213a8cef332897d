using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Authorizers;
using ExtAuthz.Import.CloudFormation;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stacks;

namespace ExtAuthz.Import.Sam;

/// <summary>Reads an <c>AWS::Serverless::WebSocketApi</c> as its <c>$connect</c> route.</summary>
internal static class SamWebSocketReader
{
    public static void Read(Api api, Resource resource, Element properties)
    {
        var authorizer = properties["Auth"] is { } auth ? ReadAuthorizer(api, auth) : null;
        var apiKeyRequired = false;
        foreach (var route in properties.Required("Routes").Members)
        {
            if (route.Name != RouteKey.Connect.Text)
            {
                route.Key.AddNote(V2ApiResources.MessageRoutesNote);
            }

            apiKeyRequired |= route.ValueOrEmpty["ApiKeyRequired"]?.IsTrue == true;
        }

        api.AddRoute(RouteKey.Connect, resource.Key, new RouteAccess(authorizer, [], apiKeyRequired), integration: null);
    }

    private static Authorizer? ReadAuthorizer(Api api, Element auth)
    {
        auth.RejectUnknownKeys("AuthType", "AuthArn", "IdentitySource", "InvokeRole", "Name");
        return auth.Required("AuthType").KnownText.ToUpperInvariant() switch
        {
            "NONE" => null,
            "AWS_IAM" => api.Authorizers.GetOrAddIam(auth),
            "CUSTOM" => api.Authorizers.GetOrAdd("connect", "connect", auth, name => ReadLambdaAuthorizer(api, name, auth)),
            _ => throw auth.Error("unknown `AuthType`", "use NONE, AWS_IAM or CUSTOM"),
        };
    }

    private static Authorizer ReadLambdaAuthorizer(Api api, string name, Element auth)
    {
        var settings = new LambdaAuthorizerSettings(auth.Required("AuthArn"), IdentitySources.Read(auth["IdentitySource"]));
        return api.AuthorizerReader.Lambda.Read(name, settings);
    }
}
