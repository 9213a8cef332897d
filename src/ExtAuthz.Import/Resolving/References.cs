using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Resolving;

/// <summary>Resolves the target of <c>Ref</c> and <c>Fn::GetAtt</c>: a parameter, a pseudo parameter, a resource or an attribute.</summary>
internal sealed class References(Resolver resolver)
{
    private const string PseudoPrefix = "AWS::";

    private readonly TemplateParameters _parameters = new(resolver);

    public ResourceAttributes Resources { get; } = new(resolver);

    private DeploymentValues Values => resolver.Values;

    public string ResolveToText(string target) => Resolve(target, default, target)?.Text ?? "";

    public Element? Resolve(string target, Position position, string name)
    {
        if (target == "AWS::NoValue")
        {
            return null;
        }

        if (resolver.Template?["Parameters"]?.FindExact(target) is { } parameter)
        {
            return _parameters.Resolve(parameter, position, name);
        }

        var text = ResolvePseudoParameter(target) ?? ResolveWellKnownPlaceholder(target) ?? Resources.Resolve(target);
        return resolver.Scalar(position, name, text);
    }

    private string? ResolvePseudoParameter(string target)
    {
        if (!target.StartsWith(PseudoPrefix, StringComparison.Ordinal))
        {
            return null;
        }

        return target switch
        {
            "AWS::Region" => Values.ValueOrMarker(DeploymentValues.Region),
            "AWS::AccountId" => Values.ValueOrMarker(DeploymentValues.Account),
            "AWS::Partition" => Values.Option(target) ?? Values.Partition.Name,
            "AWS::URLSuffix" => Values.Option(target) ?? Values.Partition.Domain,
            _ => ResolveStackProperty(target),
        };
    }

    // Such as `AWS::StackName`, which differs between nested stacks.
    private string ResolveStackProperty(string target)
    {
        var name = resolver.Qualify(target);
        var nameStem = resolver.Qualify(target[PseudoPrefix.Length..]);
        return Values.ValueOrMarker(new UnknownValue(name, nameStem, $"the stack's {SafeText.Quote(name)}") { Alias = name });
    }

    // In a standalone OpenAPI file, `${region}` and `${account_id}` mean the same as the pseudo parameters.
    private string? ResolveWellKnownPlaceholder(string target)
    {
        if (resolver.Template is not null)
        {
            return null;
        }

        return Names.ToVariableName(target) switch
        {
            "REGION" or "AWS_REGION" => Values.Option(target) ?? Values.ValueOrMarker(DeploymentValues.Region),
            "ACCOUNT_ID" or "AWS_ACCOUNT_ID" => Values.Option(target) ?? Values.ValueOrMarker(DeploymentValues.Account),
            _ => null,
        };
    }
}
