using System.Text.RegularExpressions;
using ExtAuthz.Core.Requests;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>A step of an integration that cannot be reproduced. <paramref name="Action"/> completes "cannot".</summary>
internal sealed record UnsupportedRewrite(Element Setting, string Action);

/// <summary>Turns an integration's request parameters into its route's <c>headers</c> and <c>path</c>.</summary>
internal sealed partial class ParameterMappings
{
    private readonly Route _route;
    private readonly Dictionary<string, Mapping> _pathVariables = [];
    private Mapping? _wholePath;

    public ParameterMappings(Route route, Integration integration)
    {
        _route = route;
        foreach (var parameter in integration.RequestMappings)
        {
            Apply(Parse(parameter));
        }
    }

    /// <summary>The first mapping that Envoy cannot apply.</summary>
    public UnsupportedRewrite? Unsupported { get; private set; }

    /// <summary>The route's <c>path</c>, given the path of the integration's URI. Null if the backend gets the request's path.</summary>
    public string? BuildBackendPath(string? uriPath)
    {
        if (_wholePath is not null)
        {
            var isUnchanged = _wholePath.Value is "$request.path" or "${request.path}";
            return isUnchanged ? null : "/" + ToPathTemplate(_wholePath).TrimStart('/');
        }

        if (uriPath is null)
        {
            return null;
        }

        var path = UriVariable().Replace(uriPath, variable => PathVariableValue(variable.Groups["name"].Value));
        return "/" + path.TrimStart('/');
    }

    private static Mapping Parse(Member parameter)
    {
        var target = MappingTarget().Match(parameter.Name);
        var action = target.Groups["action"].Value;
        var source = parameter.Value?.Text ?? "";

        // Only an HTTP API's mappings have an action.
        var value = action.Length == 0 ? MappingExpressions.FromRestApi(source) : MappingExpressions.FromHttpApi(source);
        return new Mapping(parameter.Key, action, target.Groups["location"].Value, target.Groups["name"].Value, value);
    }

    private static bool ChangesNothing(Mapping mapping)
    {
        var comparison = mapping.Location == "header" ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return mapping.Action != "append" && mapping.Value.Equals($"$request.{mapping.Location}.{mapping.Name}", comparison);
    }

    private static DocumentException ForgeableIdentityError(Mapping mapping) => mapping.Key.Error(
        "this mapping tells the backend who the caller is and cannot be reproduced, so a client could forge that identity",
        "send the identity in a header of your own, such as `x-user`");

    private void Apply(Mapping mapping)
    {
        if (ChangesNothing(mapping))
        {
            return;
        }

        if (mapping.Location == "header")
        {
            ApplyToHeader(mapping);
        }
        else if (MappingExpressions.ReadsIdentity(mapping.Value))
        {
            throw ForgeableIdentityError(mapping);
        }
        else if (mapping.Location != "path")
        {
            Unsupported ??= new UnsupportedRewrite(mapping.Key, "set the query");
        }
        else if (mapping.Name.Length == 0)
        {
            _wholePath = mapping;
        }
        else
        {
            _pathVariables[mapping.Name] = mapping;
        }
    }

    private void ApplyToHeader(Mapping mapping)
    {
        var name = mapping.Name.ToLowerInvariant();
        if (HeaderNames.IsReserved(name))
        {
            if (mapping.Value.Contains("context.authorizer", StringComparison.Ordinal))
            {
                throw ForgeableIdentityError(mapping);
            }

            mapping.Key.AddNote($"the mapping of {SafeText.Quote(name)} is left out: a route cannot set or remove that header");
            return;
        }

        // A removal never replaces an earlier value: setting a header removes the client's too.
        if (mapping.Action == "remove")
        {
            _route.Headers.TryAdd(name, YamlLiteral.Null);
            return;
        }

        if (!MappingExpressions.IsAvailableOn(_route, mapping.Value))
        {
            mapping.Key.AddNote($"the header {SafeText.Quote(name)} is only removed: its value is not available on this route");
            _route.Headers.TryAdd(name, YamlLiteral.Null);
            return;
        }

        if (mapping.Action == "append")
        {
            mapping.Key.AddNote("an appended header now replaces the client's");
        }

        if (_route.Access.Authorizer is { IsRestJwt: true } && mapping.Value.Contains("authorizer.claims", StringComparison.Ordinal))
        {
            mapping.Key.AddNote("a claim in a header now arrives without the JSON quotes that a REST API's JWT authorizer gives it");
        }

        var text = mapping.Key.Resolver.Values.ReplaceMarkers(mapping.Value, "x");
        if (HeaderValues.Encode(text) != text)
        {
            mapping.Key.AddNote(
                $"the backend gets the header {SafeText.Quote(name)} with `%`, outer spaces and non-ASCII text percent-encoded: "
                + "`100%` arrives as `100%25`");
        }

        _route.Headers[name] = new YamlExpression(mapping.Value);
    }

    private string PathVariableValue(string name) =>
        _pathVariables.TryGetValue(name, out var mapping) ? ToPathTemplate(mapping) : "{" + name + "}";

    private string ToPathTemplate(Mapping mapping)
    {
        var template = RequestPathVariable().Replace(mapping.Value, ToPathTemplate);
        if (template.Contains('$') || template.Contains('?'))
        {
            Unsupported ??= new UnsupportedRewrite(mapping.Key, "build this path");
        }

        return template;
    }

    private string ToPathTemplate(Match variable)
    {
        var name = variable.Groups["name"];
        if (name.Success)
        {
            return "{" + name.Value + "}";
        }

        return _route.Key.PathTemplate ?? variable.Value;
    }

    [GeneratedRegex(@"\A(?:(?<action>append|overwrite|remove):|integration\.request\.(?:multivalue)?)"
        + @"(?<location>header|querystring|path)(?:\.(?<name>.+))?\z")]
    private static partial Regex MappingTarget();

    [GeneratedRegex(@"\{(?<name>[^{}+]+)\+?\}")]
    private static partial Regex UriVariable();

    [GeneratedRegex(@"\$\{?request\.path(?:\.(?<name>[A-Za-z0-9_.:-]+))?\}?")]
    private static partial Regex RequestPathVariable();

    /// <summary>Such as <c>overwrite:header.x-user</c>. The value is in the config's syntax.</summary>
    private sealed record Mapping(Element Key, string Action, string Location, string Name, string Value);
}
