using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Security;

/// <summary>An API's authorizers. Each is read when a route first uses it, so one that nothing uses cannot stop the import.</summary>
internal sealed class Authorizers(Api api)
{
    private readonly OrderedDictionary<string, Authorizer> _read = [];
    private readonly Names _names = new('-', "none");

    public IEnumerable<Authorizer> All => _read.Values;

    /// <param name="id">Tells it from the others.</param>
    /// <param name="name">What the file calls it.</param>
    /// <param name="at">Its definition.</param>
    /// <param name="read">Takes the name that it has in the config.</param>
    public Authorizer Get(string id, string name, Element at, Func<string, Authorizer> read)
    {
        if (!_read.TryGetValue(id, out var authorizer))
        {
            authorizer = read(Names.Key(name));
            authorizer = _read[id] = authorizer with { Name = _names.Take(authorizer.Name) };
            authorizer.Settings.Origin = at.Position;
        }

        return authorizer;
    }

    /// <summary>Only AWS knows who holds which key and policy, so the file gets one caller to fill in.</summary>
    public Authorizer Iam(Element at) => Get("iam", "iam", at, name =>
    {
        at.Note("IAM callers are not in the file: add each to `principals`, with a long-lived key and its own policy");
        Map caller = new()
        {
            { "arn", api.Values.Text("CallerArn", "the ARN of an IAM user that calls the API") },
            { "accessKeyId", api.Values.Text("CallerAccessKeyId", "that caller's access key id") },
            { "secretAccessKey", api.Values.Text("CallerSecretAccessKey", "that caller's secret access key") },
            { "policy", api.Values.Text("CallerPolicy", "that caller's IAM policy, as JSON") },
        };
        return new Authorizer(name, "iam", new Map { { "principals", new Sequence([caller]) } });
    });

    /// <summary>
    /// Reads <c>x-amazon-apigateway-authorizer</c> or the properties of an authorizer resource, which differ only in spelling.
    /// </summary>
    /// <param name="name">The name in the config.</param>
    /// <param name="definition">The extension or the properties.</param>
    /// <param name="header">The header that an OpenAPI scheme names.</param>
    /// <param name="discovery">The <c>openIdConnectUrl</c> of an OpenAPI scheme.</param>
    public Authorizer Read(string name, Element definition, string? header = null, Element? discovery = null)
    {
        definition.Only(
            "Type", "AuthorizerType", "IdentitySource", "JwtConfiguration", "ProviderARNs", "IdentityValidationExpression", "AuthorizerUri",
            "AuthorizerPayloadFormatVersion", "EnableSimpleResponses", "AuthorizerResultTtlInSeconds", "AuthorizerCredentials",
            "AuthorizerCredentialsArn", "AuthType", "Name", "ApiId", "RestApiId", "openIdConnectUrl");
        var type = definition["AuthorizerType"] ?? definition.Required("Type");
        var kind = type.Known.ToUpperInvariant();
        var sources = IdentitySources.Read(definition["IdentitySource"]);
        if (header is not null && kind != "REQUEST" && (sources.Count == 0 || api.Kind == ApiKind.Rest))
        {
            sources = [IdentitySources.Header(header)];
        }

        var pattern = definition["IdentityValidationExpression"];
        return kind switch
        {
            "JWT" => new TokenAuthorizers(api).Jwt(
                name,
                definition["JwtConfiguration"] ?? api.Source.Empty(definition.Position, name),
                sources,
                discovery ?? definition["openIdConnectUrl"]),
            "COGNITO_USER_POOLS" => new TokenAuthorizers(api).Cognito(name, definition.Required("ProviderARNs"), sources, pattern),
            "TOKEN" or "REQUEST" => new FunctionAuthorizer(definition.Required("AuthorizerUri"), sources)
            {
                TakesToken = kind == "TOKEN",
                PayloadVersion = definition["AuthorizerPayloadFormatVersion"],
                SimpleResponses = definition["EnableSimpleResponses"],
                Ttl = definition["AuthorizerResultTtlInSeconds"],
                Pattern = pattern,
            }.For(api, name),
            _ => throw type.Error(
                $"an authorizer of type {SafeText.Quote(type.Text)} cannot be reproduced",
                "use JWT, COGNITO_USER_POOLS, TOKEN or REQUEST"),
        };
    }
}
