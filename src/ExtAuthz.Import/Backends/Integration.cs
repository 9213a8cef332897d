using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Backends;

/// <summary>An integration, in the spelling of OpenAPI, of a REST method or of an <c>AWS::ApiGatewayV2::Integration</c>.</summary>
internal sealed class Integration(Element settings)
{
    public Element Settings => settings;

    /// <summary>Set where the format names the target and leaves the rest implied.</summary>
    public Element? Target { get; init; }

    public string Type => Target is not null ? Target.Text.StartsWith("http", StringComparison.Ordinal) ? "HTTP_PROXY" : "AWS_PROXY"
        : (settings["IntegrationType"] ?? settings["Type"])?.Known.ToUpperInvariant() ?? (Uri is null ? "MOCK" : "AWS_PROXY");

    public Element? Uri => Target ?? settings["IntegrationUri"] ?? settings["Uri"];

    public Element? Method => settings["IntegrationHttpMethod"] ?? settings["IntegrationMethod"] ?? settings["HttpMethod"];

    /// <summary>Such as <c>SQS-SendMessage</c>, whose request parameters are the action's arguments.</summary>
    public Element? Action => settings["IntegrationSubtype"];

    public List<Member> Parameters => Target is null && Action is null ? [.. settings["RequestParameters"]?.Members ?? []] : [];

    public List<Member> Templates => [.. settings["RequestTemplates"]?.Members ?? []];

    public List<Element> Responses() =>
        settings["IntegrationResponses"]?.Items ?? [.. settings["Responses"]?.Members.Select(response => response.Mapping) ?? []];
}
