using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Backends;

/// <summary>An integration, as OpenAPI, a REST method or an <c>AWS::ApiGatewayV2::Integration</c> declares it.</summary>
internal sealed class Integration(Element settings)
{
    public Element Settings => settings;

    /// <summary>Set where the format names only the target: a SAM event, or an HTTP API's quick create.</summary>
    public Element? Target { get; init; }

    /// <summary>API Gateway's integration type, in upper case.</summary>
    public string Type
    {
        get
        {
            if (Target is not null)
            {
                return Target.Text.StartsWith("http", StringComparison.Ordinal) ? "HTTP_PROXY" : "AWS_PROXY";
            }

            if ((settings["IntegrationType"] ?? settings["Type"]) is { } type)
            {
                return type.KnownText.ToUpperInvariant();
            }

            return Uri is null ? "MOCK" : "AWS_PROXY";
        }
    }

    public bool IsHttp => Type is "HTTP" or "HTTP_PROXY";

    public bool IsMock => Type == "MOCK";

    public Element? Uri => Target ?? settings["IntegrationUri"] ?? settings["Uri"];

    public Element? Method => settings["IntegrationHttpMethod"] ?? settings["IntegrationMethod"] ?? settings["HttpMethod"];

    /// <summary>An AWS service's action, such as <c>SQS-SendMessage</c>.</summary>
    public Element? Subtype => settings["IntegrationSubtype"];

    public List<Member> RequestTemplates => [.. settings["RequestTemplates"]?.Members ?? []];

    /// <summary>
    /// The parameters that change the request. Empty where they are the arguments of an AWS call, which is no longer made.
    /// </summary>
    public List<Member> RequestMappings
    {
        get
        {
            if (Type is "AWS" or "MOCK" || Target is not null || Subtype is not null)
            {
                return [];
            }

            return [.. settings["RequestParameters"]?.Members ?? []];
        }
    }

    public List<Element> Responses
    {
        get
        {
            if (settings["IntegrationResponses"] is { } list)
            {
                return list.Items;
            }

            var responsesByPattern = settings["Responses"]?.Members ?? [];
            return [.. responsesByPattern.Select(response => response.ValueOrEmpty)];
        }
    }
}
