using System.Text.RegularExpressions;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Backends;

/// <summary>Turns an integration's request parameters into its route's <c>headers</c> and <c>path</c>.</summary>
internal sealed partial class ParameterMappings
{
    private readonly Route _route;
    private readonly Dictionary<string, (Element At, string Value)> _pathVariables = [];
    private (Element At, string Value)? _wholePath;

    public ParameterMappings(Route route, Integration integration)
    {
        _route = route;

        // The parameters of an `AWS` integration are those of a call that is no longer made.
        foreach (var parameter in integration.Type is "AWS" or "MOCK" ? [] : integration.Parameters)
        {
            Read(parameter);
        }
    }

    /// <summary>The first mapping that Envoy cannot do.</summary>
    public (Element At, string What)? Obstacle { get; private set; }

    public static bool ReadsIdentity(string text) => Identity().IsMatch(text);

    /// <summary>The route's <c>path</c> for a URI with this path. Null when the backend gets the request's own.</summary>
    public string? Path(string? uriPath)
    {
        if (_wholePath is var (at, value))
        {
            return value is "$request.path" or "${request.path}" ? null : "/" + PathText(at, value).TrimStart('/');
        }

        return uriPath is null ? null : "/" + UriVariable().Replace(uriPath, variable => Variable(variable.Groups[1].Value)).TrimStart('/');

        string Variable(string name) => _pathVariables.TryGetValue(name, out var from) ? PathText(from.At, from.Value) : $"{{{name}}}";
    }

    /// <summary>Writes a value as the config does. Whatever is not one of API Gateway's variables stays text.</summary>
    private static string Translate(string value, bool isRest) =>
        isRest && value is ['\'', .. var constant, '\''] ? Expression.Constant(constant).Value
        : (isRest ? RestVariable() : BareVariable()).Match(value) is { Success: true } bare ? $"${bare.Groups[1].Value}"
        : Dollars().Replace(value, match => match.Value == "$" ? "$$" : match.Value);

    private static DocumentException Forgeable(Element at) => at.Error(
        "this mapping tells the backend who the caller is, and cannot be reproduced, so a client could say so itself",
        "send the identity in a header of your own, such as `x-user`");

    private void Read(Member parameter)
    {
        var (key, target) = (parameter.Key, Target().Match(parameter.Name));
        var (action, place, name) = (target.Groups["action"].Value, target.Groups["place"].Value, target.Groups["name"].Value);
        var value = Translate(parameter.Value?.Text ?? "", isRest: action.Length == 0);
        var passesThrough = action != "append" && value.Equals(
            $"$request.{place}.{name}",
            place == "header" ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal);
        if (passesThrough)
        {
            return;
        }

        switch (place)
        {
            case "header":
                Header(key, name.ToLowerInvariant(), action, value);
                break;
            case not "header" when ReadsIdentity(value):
                throw Forgeable(key);
            case "path" when name.Length == 0:
                _wholePath = (key, value);
                break;
            case "path":
                _pathVariables[name] = (key, value);
                break;
            default:
                Obstacle ??= (key, "set the query");
                break;
        }
    }

    private void Header(Element at, string name, string action, string value)
    {
        if (HeaderNames.IsReserved(name))
        {
            at.Note(value.Contains("context.authorizer", StringComparison.Ordinal)
                ? throw Forgeable(at)
                : $"the mapping of {SafeText.Quote(name)} is left out: a route cannot set or remove that header");
            return;
        }

        var isSet = action != "remove" && CanFill(value);
        if (action == "append" || (action != "remove" && !isSet))
        {
            at.Note(isSet
                ? "an appended header now replaces the client's"
                : $"the header {SafeText.Quote(name)} is only removed: the route does not have the value that it was mapped from");
        }

        // Setting a header removes the client's too.
        if (isSet || !_route.Headers.ContainsKey(name))
        {
            _route.Headers[name] = isSet ? new Expression(value) : Literal.Null;
        }
    }

    private bool CanFill(string value)
    {
        var type = _route.Access.Authorizer?.Type;
        try
        {
            return Template.Parse(value).Variables.All(variable => variable.Origin switch
            {
                VariableOrigin.PathParameter => _route.OwnPath?.Contains($"{{{variable.Name}}}", StringComparison.Ordinal) == true,
                VariableOrigin.Token => type is "jwt" or "cognito",
                VariableOrigin.Function => type == "lambda",
                VariableOrigin.Signer => type == "iam",
                VariableOrigin.UserInfo => false,
                _ => !variable.NeedsAuthorizer || type is not null,
            });
        }
        catch (SyntaxException)
        {
            return false;
        }
    }

    private string PathText(Element at, string value)
    {
        var text = RequestPath().Replace(
            value,
            match => match.Groups[1].Success ? $"{{{match.Groups[1].Value}}}" : _route.OwnPath ?? match.Value);
        if (text.Contains('$') || text.Contains('?'))
        {
            Obstacle ??= (at, "build this path");
        }

        return text;
    }

    [GeneratedRegex(@"\A(?:(?<action>append|overwrite|remove):|integration\.request\.(?:multivalue)?)"
        + @"(?<place>header|querystring|path)(?:\.(?<name>.+))?\z")]
    private static partial Regex Target();

    [GeneratedRegex(@"\A(?:method\.|route\.)?((?:request|context|stageVariables)\.[^${}\s]+)\z")]
    private static partial Regex RestVariable();

    [GeneratedRegex(@"\A\$((?:request|context|stageVariables)\.[^${}\s]+)\z")]
    private static partial Regex BareVariable();

    [GeneratedRegex(@"\$(?:\{(?:request|context|stageVariables)\.[^${}]+\})?")]
    private static partial Regex Dollars();

    [GeneratedRegex(@"context\.(?:authorizer|identity\.(?!sourceIp|userAgent))")]
    private static partial Regex Identity();

    [GeneratedRegex(@"\{([^{}+]+)\+?\}")]
    private static partial Regex UriVariable();

    [GeneratedRegex(@"\$\{?request\.path(?:\.([A-Za-z0-9_.:-]+))?\}?")]
    private static partial Regex RequestPath();
}
