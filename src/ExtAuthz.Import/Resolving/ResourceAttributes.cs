using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Resolving;

/// <summary>The value of a resource or of its attribute. Most are unknown until deployment, and become markers.</summary>
internal sealed class ResourceAttributes(Resolver resolver)
{
    private const string OutputPrefix = "Outputs.";

    // References to these are followed, so their markers keep the logical id.
    private static readonly string[] FollowedTypePrefixes = ["AWS::ApiGateway", "AWS::Lambda::", "AWS::Serverless::"];

    private Element? _resources;

    private DeploymentValues Values => resolver.Values;

    /// <param name="target">A logical id, or <c>LogicalId.Attribute</c>.</param>
    public string Resolve(string target)
    {
        var parts = target.Split('.', 2);
        var logicalId = resolver.Qualify(parts[0]);
        var attribute = parts.ElementAtOrDefault(1);
        _resources ??= resolver.Template?["Resources"];
        var resource = _resources?.FindExact(parts[0]);
        var type = resource?["Type"]?.KnownText;

        var value = type switch
        {
            "AWS::ApiGateway::Stage" or "AWS::ApiGatewayV2::Stage" when attribute is null => Property("StageName"),
            "AWS::Cognito::UserPoolResourceServer" when attribute is null => Property("Identifier"),
            "AWS::SSM::Parameter" when attribute is "Value" => Property("Value"),
            "AWS::Cognito::UserPool" => ResolveUserPool(logicalId, attribute),
            "AWS::Cognito::UserPoolClient" when attribute is null or "ClientId" => CognitoId(logicalId),
            "AWS::Lambda::Function" or "AWS::Lambda::Alias" or "AWS::Lambda::Version" => FunctionMarker(logicalId),
            "AWS::Serverless::Function" when attribute is "Alias" => PublishedFunction(logicalId, resource!),
            "AWS::Serverless::Function" => FunctionMarker(logicalId),
            "AWS::CloudFormation::Stack" or "AWS::Serverless::Application" => ResolveOutput(resource!, logicalId, attribute),
            _ => null,
        };
        return value ?? ResolveFollowedResource(logicalId, attribute, type) ?? Values.ValueOrMarker(UnknownAttribute(logicalId, attribute));

        string? Property(string key) => resource?["Properties"]?[key]?.Text;
    }

    /// <summary>A SAM function as its events call it. Where functions are kept, that includes its <c>AutoPublishAlias</c>.</summary>
    public string PublishedFunction(string logicalId, Element definition)
    {
        const string AliasKey = "AutoPublishAlias";
        var function = FunctionMarker(logicalId);
        if (!Values.KeepsFunctions)
        {
            return function;
        }

        var alias = definition["Properties"]?[AliasKey] ?? resolver.Template?["Globals"]?["Function"]?[AliasKey];
        return alias is null ? function : $"{function}:{alias.Text}";
    }

    private static UnknownValue UnknownAttribute(string logicalId, string? attribute)
    {
        var target = attribute is null ? logicalId : $"{logicalId}.{attribute}";
        var nameStem = $"{Names.ShortId(logicalId)} {attribute?.Replace(OutputPrefix, "")}".Trim();
        return new UnknownValue(target, nameStem, $"the value of {SafeText.Quote(target)}") { Alias = target };
    }

    // An undeclared resource is one that SAM generates, such as its implicit API.
    private static bool IsApiResource(string? type) =>
        type is null || type.StartsWith("AWS::ApiGateway", StringComparison.Ordinal) || type.EndsWith("Api", StringComparison.Ordinal);

    private string? ResolveOutput(Element stack, string logicalId, string? attribute)
    {
        if (attribute?.StartsWith(OutputPrefix, StringComparison.Ordinal) != true)
        {
            return null;
        }

        var output = UnknownAttribute(logicalId, attribute);
        var value = Values.GivenValue(output) ?? resolver.NestedTemplates.FindOutput(stack, attribute[OutputPrefix.Length..]);

        // Where the config needs an API's id, as in a backend's URL, it is asked for under the output's name.
        return Values.AsUnknown(value ?? "") is { ResourceId: not null } resource ? Values.MarkerLinkedTo(output, resource) : value;
    }

    private string FunctionMarker(string logicalId) => ResourceMarker(logicalId, "ARN (or, with --set, the URL)", isApiResource: false);

    private string ResourceMarker(string logicalId, string what, bool isApiResource)
    {
        var description = $"the {what} of {SafeText.Quote(logicalId)}";
        return Values.ValueOrMarker(new UnknownValue($"resource {logicalId}", Names.ShortId(logicalId), description)
        {
            Alias = logicalId,
            ResourceId = logicalId,
            IsApiResource = isApiResource,
        });
    }

    private string? ResolveFollowedResource(string logicalId, string? attribute, string? type)
    {
        if (!IsFollowed(type))
        {
            return null;
        }

        if (attribute is null || attribute.EndsWith("Id", StringComparison.Ordinal))
        {
            return ResourceMarker(logicalId, "id", IsApiResource(type));
        }

        // SAM generates these resources for an API.
        return attribute is "Stage" or "UsagePlan" or "ApiKey" ? ResourceMarker(logicalId + attribute, "id", isApiResource: true) : null;
    }

    private bool IsFollowed(string? type)
    {
        // A template may refer to resources that SAM generates, without declaring them.
        if (type is null)
        {
            return resolver.Template is not null;
        }

        return type != "AWS::Serverless::Application"
            && FollowedTypePrefixes.Any(prefix => type.StartsWith(prefix, StringComparison.Ordinal));
    }

    private string? ResolveUserPool(string logicalId, string? attribute) => attribute switch
    {
        null or "UserPoolId" => CognitoId(logicalId),
        "Arn" => $"arn:aws:cognito-idp:::userpool/{CognitoId(logicalId)}",
        "ProviderName" => ProviderName(logicalId),
        "ProviderURL" => $"https://{ProviderName(logicalId)}",
        _ => null,
    };

    private string ProviderName(string logicalId) =>
        $"cognito-idp.{Values.ValueOrMarker(DeploymentValues.Region)}.{Values.Partition.Domain}/{CognitoId(logicalId)}";

    private string CognitoId(string logicalId)
    {
        var nameStem = $"{Names.ShortId(logicalId)} Id";
        return Values.ValueOrMarker(new UnknownValue(logicalId, nameStem, $"the id of {SafeText.Quote(logicalId)}") { Alias = logicalId });
    }
}
