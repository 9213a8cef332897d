using ExtAuthz.Import.Model;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Sam;

/// <summary>An entry of SAM's <c>Auth.Authorizers</c>, whose keys tell its type.</summary>
internal static class SamAuthorizers
{
    private static readonly (string Key, string Prefix)[] SourceLists =
    [
        ("Headers", "$request.header."), ("QueryStrings", "$request.querystring."),
        ("StageVariables", "$stageVariables."), ("Context", "$context."),
    ];

    public static Authorizer Read(Api api, string name, Element settings)
    {
        settings.Only(
            "JwtConfiguration", "IdentitySource", "UserPoolArn", "FunctionArn", "FunctionPayloadType", "Identity", "AuthorizationScopes",
            "AuthorizerPayloadFormatVersion", "EnableSimpleResponses", "FunctionInvokeRole", "DisableFunctionDefaultPermissions",
            "EnableFunctionDefaultPermissions", "AuthType");
        var identity = settings["Identity"]?.Only(
            "Header", "Headers", "QueryStrings", "StageVariables", "Context", "ValidationExpression", "ReauthorizeEvery");
        List<string> header = identity?["Header"] is { } own ? [IdentitySources.Header(own.Text)] : [];
        if (settings["JwtConfiguration"] is { } configuration)
        {
            return new TokenAuthorizers(api).Jwt(name, configuration, [.. IdentitySources.Read(settings["IdentitySource"]), .. header]);
        }

        if (settings["UserPoolArn"] is { } pools)
        {
            return new TokenAuthorizers(api).Cognito(name, pools, header, identity?["ValidationExpression"]);
        }

        var takesToken = api.Kind == ApiKind.Rest && settings["FunctionPayloadType"]?.Known.ToUpperInvariant() != "REQUEST";
        var sources = SourceLists.SelectMany(list => (identity?[list.Key]?.Texts ?? []).Select(source => list.Prefix + source));
        return new FunctionAuthorizer(settings.Required("FunctionArn"), takesToken ? header : [.. sources])
        {
            TakesToken = takesToken,
            PayloadVersion = settings["AuthorizerPayloadFormatVersion"],
            SimpleResponses = settings["EnableSimpleResponses"],
            Ttl = identity?["ReauthorizeEvery"],
            Pattern = identity?["ValidationExpression"],
        }.For(api, name);
    }
}
