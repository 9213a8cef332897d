using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Authorizers;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.Sam;

/// <summary>Reads an entry of SAM's <c>Auth.Authorizers</c>. Its keys determine its type.</summary>
internal static class SamAuthorizerReader
{
    private static readonly string[] AuthorizerKeys =
    [
        "JwtConfiguration", "IdentitySource", "UserPoolArn", "FunctionArn", "FunctionPayloadType", "Identity", "AuthorizationScopes",
        "AuthorizerPayloadFormatVersion", "EnableSimpleResponses", "FunctionInvokeRole", "DisableFunctionDefaultPermissions",
        "EnableFunctionDefaultPermissions", "AuthType",
    ];

    private static readonly string[] IdentityKeys =
        ["Header", "Headers", "QueryStrings", "StageVariables", "Context", "ValidationExpression", "ReauthorizeEvery"];

    public static Authorizer Read(Api api, string name, Element settings)
    {
        settings.NoteUnknownKeys(AuthorizerKeys);
        var identity = settings["Identity"]?.NoteUnknownKeys(IdentityKeys) ?? settings.EmptyMapping("Identity");
        List<string> tokenSources = identity["Header"] is { } header ? [IdentitySources.Header(header.Text)] : [];
        if (settings["JwtConfiguration"] is { } configuration)
        {
            List<string> sources = [.. IdentitySources.Read(settings["IdentitySource"]), .. tokenSources];
            return api.AuthorizerReader.Jwt.Read(name, configuration, sources);
        }

        if (settings["UserPoolArn"] is { } poolArns)
        {
            return api.AuthorizerReader.Cognito.Read(name, poolArns, tokenSources, identity["ValidationExpression"]);
        }

        var isTokenType = api.Kind == ApiKind.Rest && settings["FunctionPayloadType"]?.KnownText.ToUpperInvariant() != "REQUEST";
        var lambda = new LambdaAuthorizerSettings(settings.Required("FunctionArn"), isTokenType ? tokenSources : RequestSources(identity))
        {
            IsTokenType = isTokenType,
            PayloadFormatVersion = settings["AuthorizerPayloadFormatVersion"],
            SimpleResponses = settings["EnableSimpleResponses"],
            ResultTtl = identity["ReauthorizeEvery"],
            ValidationExpression = identity["ValidationExpression"],
        };
        return api.AuthorizerReader.Lambda.Read(name, lambda);
    }

    private static List<string> RequestSources(Element identity) =>
    [
        .. WithPrefix("$request.header.", identity["Headers"]),
        .. WithPrefix("$request.querystring.", identity["QueryStrings"]),
        .. WithPrefix("$stageVariables.", identity["StageVariables"]),
        .. WithPrefix("$context.", identity["Context"]),
    ];

    private static List<string> WithPrefix(string prefix, Element? names) => names?.Texts.ConvertAll(name => prefix + name) ?? [];
}
