using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Sources;

/// <summary>What <c>Ref</c> and <c>Fn::GetAtt</c> give: parameters, pseudo parameters, resources and their attributes.</summary>
internal sealed partial class References(Source source)
{
    private static readonly string[] LinkedTypes = ["AWS::ApiGateway", "AWS::Lambda::", "AWS::Serverless::"];

    private Element? _resources;

    private DeploymentValues Values => source.Values;

    public string Text(string target) => Resolve(target, default, target)?.Text ?? "";

    public Element? Resolve(string target, Position at, string name)
    {
        if (target == "AWS::NoValue")
        {
            return null;
        }

        return source.Template?["Parameters"]?.Named(target) is { } parameter
            ? Parameter(parameter, at, name)
            : source.Scalar(at, name, Pseudo(target) ?? OfResource(target));
    }

    /// <summary>Stands for a resource that others point at, such as an API or a function.</summary>
    public string Link(string logicalId, string purpose = "id") => Values.Text(
        new Unknown($"resource {logicalId}", Names.WithoutHash(logicalId), $"the {purpose} of {SafeText.Quote(logicalId)}")
        {
            Alias = logicalId,
            Resource = logicalId,
        });

    public string Function(string logicalId) => Link(logicalId, "ARN (or, with --set, the URL)");

    private string? Pseudo(string target) => target switch
    {
        "AWS::Region" => Values.Text(DeploymentValues.Region),
        "AWS::AccountId" => Values.Text(DeploymentValues.Account),
        "AWS::Partition" => Values.Option(target) ?? "aws",
        "AWS::URLSuffix" => Values.Option(target) ?? "amazonaws.com",
        _ when target.StartsWith("AWS::", StringComparison.Ordinal) =>
            Values.Text(new Unknown(target, target["AWS::".Length..], $"the stack's {SafeText.Quote(target)}") { Alias = target }),
        _ when source.Template is not null => null,
        _ => Names.Variable(target) switch
        {
            "REGION" or "AWS_REGION" => Values.Option(target) ?? Values.Text(DeploymentValues.Region),
            "ACCOUNT_ID" or "AWS_ACCOUNT_ID" => Values.Option(target) ?? Values.Text(DeploymentValues.Account),
            _ => null,
        },
    };

    private Element Parameter(Element parameter, Position at, string name)
    {
        var type = parameter["Type"]?.Known ?? "String";
        var isStored = type.StartsWith("AWS::SSM::Parameter::Value", StringComparison.Ordinal);
        var purpose = $"the {(isStored ? "stored value of the " : "")}parameter {SafeText.Quote(parameter.Name)}";
        var unknown = new Unknown($"parameter {parameter.Name}", Names.WithoutHash(parameter.Name), purpose) { Alias = parameter.Name };

        // The default of a stored parameter is where its value is kept, and not the value.
        var text = Given(parameter, unknown) ?? (isStored ? null : Default(parameter));
        return text is null ? source.Scalar(at, name, Values.Text(unknown))
            : type.Contains("List", StringComparison.Ordinal) ? source.List(at, name, text.Split(',', StringSplitOptions.TrimEntries))
            : source.Scalar(at, name, text);
    }

    // A misspelt value would fail every test for equality, and could so turn protection off.
    private string? Given(Element parameter, Unknown unknown)
    {
        var given = Values.Given(unknown);
        var allowed = parameter["AllowedValues"]?.Items.ConvertAll(Spelled);
        return given is null || allowed is null || allowed.Contains(given) || given.Split(',').All(item => allowed.Contains(item.Trim()))
            ? given
            : throw parameter.Error(
                $"--set gives {SafeText.Quote(parameter.Name)} a value that it does not allow",
                $"use {SafeText.QuoteAll(allowed)}");
    }

    private static string Spelled(Element value) =>
        value.Node is ScalarNode { IsPlain: true, Text: "True" or "TRUE" or "False" or "FALSE" }
            ? value.Text.ToLowerInvariant()
            : value.Text;

    private static string? Default(Element parameter)
    {
        if (parameter["Default"] is not { } fallback)
        {
            return null;
        }

        var text = string.Join(',', fallback.Items.Select(Spelled));
        var isSecret = parameter["NoEcho"]?.Flag == true || Secret().IsMatch(parameter.Name);
        parameter.Source.Report.Defaults[parameter.Name] = isSecret ? "(not shown)" : text.Length == 0 ? "(empty)" : SafeText.Quote(text);
        return text;
    }

    private string OfResource(string target)
    {
        var (id, attribute) = target.Split('.', 2) is [var first, var second] ? (first, second) : (target, null);
        var resource = (_resources ??= source.Template?["Resources"])?.Named(id);
        var type = resource?["Type"]?.Known ?? (source.Template is null ? "" : "undeclared");
        var stem = Names.WithoutHash(id);
        return (type, attribute) switch
        {
            ("AWS::ApiGateway::Stage" or "AWS::ApiGatewayV2::Stage", null) when Property("StageName") is { } stage => stage,
            ("AWS::Cognito::UserPoolResourceServer", null) when Property("Identifier") is { } identifier => identifier,
            ("AWS::SSM::Parameter", "Value") when Property("Value") is { } value => value,
            ("AWS::Cognito::UserPool", null or "UserPoolId") or ("AWS::Cognito::UserPoolClient", null or "ClientId") => Id(),
            ("AWS::Cognito::UserPool", "Arn") => $"arn:aws:cognito-idp:::userpool/{Id()}",
            ("AWS::Cognito::UserPool", "ProviderName") => Provider(),
            ("AWS::Cognito::UserPool", "ProviderURL") => $"https://{Provider()}",
            ("AWS::Lambda::Function" or "AWS::Lambda::Alias" or "AWS::Lambda::Version" or "AWS::Serverless::Function", _) => Function(id),

            // SAM makes resources that the template names without declaring them.
            (_, null or [.., 'I', 'd'] or "Stage" or "UsagePlan" or "ApiKey") when type != "AWS::Serverless::Application"
                && (type == "undeclared" || LinkedTypes.Any(linked => type.StartsWith(linked, StringComparison.Ordinal))) =>
                Link(attribute is "Stage" or "UsagePlan" or "ApiKey" ? id + attribute : id),
            _ => Values.Text(new Unknown(
                target,
                $"{stem} {attribute?.Replace("Outputs.", "")}".Trim(),
                $"the value of {SafeText.Quote(target)}")
            {
                Alias = target,
            }),
        };

        string? Property(string key) => resource?["Properties"]?[key]?.Text;

        string Id() => Values.Text(new Unknown(id, $"{stem} Id", $"the id of {SafeText.Quote(id)}") { Alias = id });

        string Provider() => $"cognito-idp.{Values.Text(DeploymentValues.Region)}.amazonaws.com/{Id()}";
    }

    [GeneratedRegex("key|secret|password|token", RegexOptions.IgnoreCase)]
    private static partial Regex Secret();
}
