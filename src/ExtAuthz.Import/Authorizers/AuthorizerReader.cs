using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;

namespace ExtAuthz.Import.Authorizers;

/// <summary>Reads <c>x-amazon-apigateway-authorizer</c> or an authorizer resource's properties, which differ only in spelling.</summary>
internal sealed class AuthorizerReader(ApiDeclaration api, StageSet stages)
{
    private static readonly string[] KnownKeys =
    [
        "Type", "AuthorizerType", "IdentitySource", "JwtConfiguration", "ProviderARNs", "IdentityValidationExpression", "AuthorizerUri",
        "AuthorizerPayloadFormatVersion", "EnableSimpleResponses", "AuthorizerResultTtlInSeconds", "AuthorizerCredentials",
        "AuthorizerCredentialsArn", "AuthType", "Name", "ApiId", "RestApiId", "openIdConnectUrl", "Description",
    ];

    public JwtAuthorizerReader Jwt { get; } = new(api.Values);

    public CognitoAuthorizerReader Cognito { get; } = new(api, stages);

    public LambdaAuthorizerReader Lambda { get; } = new(api, stages);

    public PlaceholderAuthorizers Placeholders { get; } = new(api.Values);

    /// <param name="name">Its name in the config.</param>
    /// <param name="definition">The extension or the properties.</param>
    /// <param name="schemeHeader">The header that an OpenAPI security scheme names.</param>
    /// <param name="discoveryUrl">The <c>openIdConnectUrl</c> of an OpenAPI security scheme.</param>
    public Authorizer Read(string name, Element definition, string? schemeHeader = null, Element? discoveryUrl = null)
    {
        definition.RejectUnknownKeys(KnownKeys);
        var type = definition["AuthorizerType"] ?? definition.Required("Type");
        var typeName = type.KnownText.ToUpperInvariant();
        var sources = ReadSources(definition, typeName == "REQUEST" ? null : schemeHeader);
        var validationExpression = definition["IdentityValidationExpression"];
        switch (typeName)
        {
            case "JWT":
                var configuration = definition["JwtConfiguration"] ?? definition.EmptyMapping(name);
                return Jwt.Read(name, configuration, sources, discoveryUrl ?? definition["openIdConnectUrl"]);
            case "COGNITO_USER_POOLS":
                return Cognito.Read(name, definition.Required("ProviderARNs"), sources, validationExpression);
            case "TOKEN" or "REQUEST":
                return Lambda.Read(name, new LambdaAuthorizerSettings(definition.Required("AuthorizerUri"), sources)
                {
                    IsTokenType = typeName == "TOKEN",
                    PayloadFormatVersion = definition["AuthorizerPayloadFormatVersion"],
                    SimpleResponses = definition["EnableSimpleResponses"],
                    ResultTtl = definition["AuthorizerResultTtlInSeconds"],
                    ValidationExpression = validationExpression,
                });
            default:
                throw type.Error(
                    $"an authorizer of type {SafeText.Quote(type.Text)} cannot be reproduced",
                    "use JWT, COGNITO_USER_POOLS, TOKEN or REQUEST");
        }
    }

    private List<string> ReadSources(Element definition, string? tokenHeader)
    {
        // A REST API reads a token from the scheme's header, whatever the identity source says.
        var ignoresSetting = tokenHeader is not null && api.Kind == ApiKind.Rest;
        var sources = ignoresSetting ? [] : IdentitySources.Read(definition["IdentitySource"]);
        return sources.Count == 0 && tokenHeader is not null ? [IdentitySources.Header(tokenHeader)] : sources;
    }
}
