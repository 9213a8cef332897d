using System.Globalization;
using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Backends;

/// <summary>An integration, as OpenAPI, a REST method or an <c>AWS::ApiGatewayV2::Integration</c> declares it.</summary>
internal sealed class Integration(Element settings)
{
    public const string LambdaService = "lambda";
    public const int RestDefaultTimeoutMs = 29_000;

    public Element Settings => settings;

    /// <summary>True for the event of a SAM state machine, whose <see cref="Target"/> is not a function.</summary>
    public bool StartsStateMachine { get; init; }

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

    /// <summary>Null if it is absent or not known.</summary>
    public int? TimeoutMs =>
        int.TryParse(settings["TimeoutInMillis"]?.NumberText, CultureInfo.InvariantCulture, out var milliseconds) ? milliseconds : null;

    /// <summary>The setting that makes API Gateway call the backend with the caller's own AWS credentials, if any.</summary>
    public Element? CallerCredentials =>
        settings["Credentials"] is { Node: ScalarNode { Text: "arn:aws:iam::*:user/*" } } credentials ? credentials : null;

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

    public List<IntegrationResponse> Responses
    {
        get
        {
            if (settings["IntegrationResponses"] is { } list)
            {
                return list.Items.ConvertAll(response => new IntegrationResponse(response, Key: null));
            }

            var responsesByPattern = settings["Responses"]?.Members ?? [];
            return [.. responsesByPattern.Select(response => new IntegrationResponse(response.ValueOrEmpty, response.Key))];
        }
    }

    /// <summary>What an integration that is not HTTP calls.</summary>
    /// <param name="uri">The text of <see cref="Uri"/>, with its stage variables substituted.</param>
    public string ServiceName(string uri)
    {
        if (IsMock)
        {
            return "mock";
        }

        if (Subtype is { } subtype)
        {
            return subtype.Text.Split('-')[0];
        }

        // arn:PARTITION:apigateway:REGION:[SUBDOMAIN.]SERVICE:…
        var fields = uri.Split(':');
        if (fields.Length >= 5 && fields[0] == "arn" && fields[2] == "apigateway")
        {
            return fields[4].Split('.')[^1];
        }

        return LambdaService;
    }
}

/// <summary>One of an integration's responses. In OpenAPI, its <paramref name="Key"/> is its pattern.</summary>
internal sealed record IntegrationResponse(Element Settings, Element? Key)
{
    /// <summary>The regular expression that selects it. Null for the default response.</summary>
    public string? Pattern => (Key ?? Settings["SelectionPattern"])?.KnownText is { } pattern and not ("" or "default") ? pattern : null;
}
