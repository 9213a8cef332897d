using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Routes;

internal enum AuthorizerType
{
    Jwt,
    Cognito,
    Lambda,
    Iam,
}

/// <summary>An entry of the config's <c>authorizers</c>.</summary>
internal sealed record Authorizer(string Name, AuthorizerType Type, YamlMap Settings)
{
    /// <summary>Plain OpenAPI requires every listed scope. API Gateway requires any one.</summary>
    public bool RequiresAllScopes { get; init; }

    /// <summary>True for a REST API's JWT authorizer, which passes claims on as JSON.</summary>
    public bool IsRestJwt { get; init; }

    public bool SupportsScopes => Type is AuthorizerType.Jwt or AuthorizerType.Cognito;

    public string TypeName => Type switch
    {
        AuthorizerType.Jwt => "jwt",
        AuthorizerType.Cognito => "cognito",
        AuthorizerType.Lambda => "lambda",
        AuthorizerType.Iam => "iam",
    };
}
