using System.Text.RegularExpressions;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>Translates the values of parameter mappings to the config's expressions.</summary>
internal static partial class MappingExpressions
{
    public static bool ReadsIdentity(string text) => IdentityVariable().IsMatch(text);

    /// <summary>Null unless the value is in single quotes, as a REST API writes a constant.</summary>
    public static string? AsRestConstant(string value) =>
        value.Length >= 2 && value.StartsWith('\'') && value.EndsWith('\'') ? value[1..^1] : null;

    /// <summary>A REST API writes a variable without a dollar sign.</summary>
    public static string FromRestApi(string value)
    {
        if (AsRestConstant(value) is { } constant)
        {
            return YamlExpression.Constant(constant).Value;
        }

        var variable = RestVariable().Match(value);
        return variable.Success ? "$" + variable.Groups["name"].Value : EscapeLiteralDollars(value);
    }

    public static string FromHttpApi(string value) => BareVariable().IsMatch(value) ? value : EscapeLiteralDollars(value);

    /// <summary>False if the expression is invalid, or reads a variable that the route does not have.</summary>
    public static bool IsAvailableOn(Route route, string expression)
    {
        try
        {
            return Template.Parse(expression).Variables.All(variable => IsAvailableOn(route, variable));
        }
        catch (SyntaxException)
        {
            return false;
        }
    }

    private static bool IsAvailableOn(Route route, Variable variable)
    {
        var authorizer = route.Access.Authorizer?.Type;
        return variable.Origin switch
        {
            VariableOrigin.Request or VariableOrigin.Header or VariableOrigin.Query or VariableOrigin.Stage => true,
            VariableOrigin.ApiKey => true,
            VariableOrigin.PathParameter => route.Key.PathTemplate?.Contains("{" + variable.Name + "}", StringComparison.Ordinal) == true,
            VariableOrigin.AnyAuthorizer or VariableOrigin.Claim => authorizer is not null,
            VariableOrigin.Token => authorizer is AuthorizerType.Jwt or AuthorizerType.Cognito,
            VariableOrigin.Function => authorizer is AuthorizerType.Lambda,
            VariableOrigin.Signer => authorizer is AuthorizerType.Iam,
            VariableOrigin.UserInfo or VariableOrigin.Cookie or VariableOrigin.AwsOnly => false,
        };
    }

    // Only API Gateway's own variables stay variables.
    private static string EscapeLiteralDollars(string value) =>
        DollarOrVariable().Replace(value, match => match.Value == "$" ? "$$" : match.Value);

    [GeneratedRegex(@"\A(?:method\.|route\.)?(?<name>(?:request|context|stageVariables)\.[^${}\s]+)\z")]
    private static partial Regex RestVariable();

    [GeneratedRegex(@"\A\$(?:request|context|stageVariables)\.[^${}\s]+\z")]
    private static partial Regex BareVariable();

    [GeneratedRegex(@"\$(?:\{(?:request|context|stageVariables)\.[^${}]+\})?")]
    private static partial Regex DollarOrVariable();

    [GeneratedRegex(@"context\.(?:authorizer|identity\.(?!sourceIp|userAgent))")]
    private static partial Regex IdentityVariable();
}
