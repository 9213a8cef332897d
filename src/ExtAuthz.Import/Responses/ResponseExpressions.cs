using System.Text.RegularExpressions;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Responses;

/// <summary>Translates the headers and the body of a gateway response to the templates of <c>responses</c>.</summary>
internal static partial class ResponseExpressions
{
    /// <summary>A constant in single quotes, or one variable without its dollar sign.</summary>
    public static YamlExpression FromHeader(Element value)
    {
        if (MappingExpressions.AsRestConstant(value.OptionalText) is { } constant)
        {
            return YamlExpression.Constant(constant);
        }

        var variable = HeaderVariable().Match(value.KnownText);
        if (!variable.Success)
        {
            throw value.Error(
                $"{SafeText.Quote(value.Text)} is neither a constant nor a known variable",
                "write it like `'text'` or `method.request.header.NAME`");
        }

        return new YamlExpression("${" + variable.Groups["name"].Value + "}");
    }

    public static YamlExpression FromBody(Element template)
    {
        var text = template.OptionalText;
        if (VtlSyntax().IsMatch(text))
        {
            throw template.Error("its own uses VTL", "keep to plain variables");
        }

        return new YamlExpression(DollarOrVariable().Replace(text, TranslateDollar));
    }

    // Only API Gateway's own variables stay variables.
    private static string TranslateDollar(Match match) =>
        match.Groups["source"].Success ? $"${match.Groups["brace"].Value}{match.Groups["source"].Value}" : "$$";

    [GeneratedRegex(@"\A(?:method\.(?=request\.)|(?=context\.|stageVariables\.))(?<name>[^${}\s]+)\z")]
    private static partial Regex HeaderVariable();

    [GeneratedRegex(@"\$(?:!?(?<brace>\{?)(?:method\.(?<source>request\.)|(?<source>context\.|stageVariables\.)))?")]
    private static partial Regex DollarOrVariable();

    [GeneratedRegex(@"\$!?\{?(?:input|util)\.|\$!?\{?(?:context|stageVariables)[\w.]*[\[(]|" + BodyTemplate.DirectivePattern)]
    private static partial Regex VtlSyntax();
}
