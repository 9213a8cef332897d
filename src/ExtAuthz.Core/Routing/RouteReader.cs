using System.Collections.Immutable;
using ExtAuthz.Core.ApiTypes;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Headers;
using ExtAuthz.Core.Rules;

namespace ExtAuthz.Core.Routing;

/// <summary>Reads <c>routes</c> over <c>defaults</c>, and refuses every access setting that a route would not enforce.</summary>
internal sealed class RouteReader
{
    public const int MaxRoutes = 100_000;

    private static readonly string[] Keys =
        ["authorizer", "scopes", "require", "grantInvoke", "apiKeyRequired", "throttle", "integration", "path", "headers"];

    private readonly ApiSettings _api;
    private readonly Dictionary<string, Integration> _integrations;
    private readonly Dictionary<string, AuthorizerConfig?> _authorizers;
    private readonly Section? _defaults;
    private readonly Choice? _defaultAuthorizer;
    private readonly Integration? _defaultIntegration;
    private readonly ImmutableArray<string> _defaultScopes;
    private readonly ImmutableArray<HeaderMapping> _defaultHeaders;
    private readonly bool _defaultApiKeyRequired;
    private bool _hasUnknownAuthorizer;

    public RouteReader(
        ApiSettings api, Dictionary<string, Integration> integrations, Dictionary<string, AuthorizerConfig?> authorizers, Setting? defaults)
    {
        (_api, _integrations, _authorizers) = (api, integrations, authorizers);
        _defaults = defaults?.Section("authorizer", "scopes", "integration", "headers", "apiKeyRequired");
        _defaultAuthorizer = Choose(_defaults?["authorizer"]);
        _defaultIntegration = _defaults?["integration"]?.Reference(integrations, "integration");
        _defaultScopes = Scopes.Read(_defaults?["scopes"]) ?? [];
        _defaultHeaders = HeaderMapping.Read(_defaults?["headers"], []);
        _defaultApiKeyRequired = _defaults?["apiKeyRequired"]?.Flag() ?? false;
    }

    public List<Route> Read(Setting? routes)
    {
        var entries = routes?.Entries() ?? [];
        if (entries.Count > MaxRoutes || routes?.Node is MappingNode { Entries: [] } or { IsNull: true })
        {
            routes?.Error($"`routes` has {entries.Count} routes", $"give it from 1 to {MaxRoutes}");
        }

        Dictionary<string, Route> byShape = [];
        foreach (var (keySetting, setting) in entries.Take(MaxRoutes))
        {
            var key = keySetting.Parse(RouteKey.Parse);
            var route = Read(key, keySetting, setting.Section(Keys));
            var shape = key == RouteKey.Connect ? key.Text : key?.Pattern.Method + key?.Pattern.Shape;
            if (key is not null && !byShape.TryAdd(shape, route))
            {
                var first = byShape[shape];
                var clash = first.Key.Text == key.Text ? "is a duplicate of" : "conflicts with";
                keySetting.Error(
                    $"the route {keySetting.Shown} {clash} `{first.Key}` on line {first.Position.Line}",
                    "keep one, since both take the same requests");
            }
        }

        if (_defaultScopes.Length > 0 && !_hasUnknownAuthorizer && !byShape.Values.Any(route => route.Authorizer is TokenConfig))
        {
            _defaults?.Forbid("scopes", "in `defaults` would not be enforced, since no route has a jwt or cognito authorizer");
        }

        return [.. byShape.Values];
    }

    // A route whose key is wrong is still read, for its other errors.
    private Route Read(RouteKey? key, Setting keySetting, Section section)
    {
        var choice = Choose(section["authorizer"]) ?? _defaultAuthorizer ?? NoAuthorizer(keySetting, section);
        var authorizer = choice.Authorizer;
        var scopes = Scopes.Read(section["scopes"]);
        if (choice.IsKnown && authorizer is not TokenConfig && scopes is [_, ..])
        {
            section.Forbid(
                "scopes", "would not be enforced, since this route takes no token", "use a jwt or cognito authorizer, or remove it");
        }

        if (choice.IsKnown && authorizer is not IamConfig)
        {
            section.Forbid(
                "grantInvoke", "would not be enforced, since this route takes no signature", "use an iam authorizer, or remove it");
        }

        if (key is not null && Array.Exists(key.Pattern.Segments, segment => segment is { Kind: SegmentKind.Literal, Text: [':', ..] }))
        {
            keySetting.Warn("a segment that starts with `:` is plain text", "write a variable as `{name}`");
        }

        ImmutableArray<Rule> rules =
            [.. authorizer?.Require ?? [], .. RuleReader.Read(section["require"], variable => WhyNever(variable, key, choice))];
        var headers = HeaderMapping.Read(section["headers"], _defaultHeaders);
        var integration = ReadIntegration(keySetting, section);
        return new Route
        {
            Key = key ?? RouteKey.Default,
            Position = keySetting.Position,
            ApiType = key == RouteKey.Connect ? ApiType.WebSocket : _api.Type,
            Authorizer = authorizer,
            Scopes = authorizer is TokenConfig ? scopes ?? _defaultScopes : [],
            Rules = rules,
            GrantInvoke = [.. section["grantInvoke"]?.List(IamReader.Grant) ?? []],
            ApiKeyRequired = section["apiKeyRequired"]?.Flag() ?? _defaultApiKeyRequired,
            Throttle = LimitReader.Throttle(section["throttle"]),
            Integration = integration,
            BackendPath = ReadPath(key, integration?.BasePath ?? "", section["path"]),
            Headers = headers,
            UsesUserInfo = authorizer is TokenConfig token && UsesUserInfo(token, rules, headers, keySetting),
        };
    }

    private Choice? Choose(Setting? setting)
    {
        if (setting is null || AuthorizerReader.IsNone(setting.Text()))
        {
            return setting is null ? null : new Choice(null, IsKnown: true);
        }

        var authorizer = setting.Reference(_authorizers, "authorizer");
        _hasUnknownAuthorizer |= authorizer is null;
        return new Choice(authorizer, IsKnown: authorizer is not null);
    }

    private Choice NoAuthorizer(Setting key, Section section)
    {
        if (!section.IsReported("authorizer") && _defaults?.IsReported("authorizer") != true)
        {
            key.Error($"the route {key.Shown} has no authorizer", "name one here or in `defaults`, or open it with `authorizer: none`");
        }

        _hasUnknownAuthorizer = true;
        return new Choice(null, IsKnown: false);
    }

    private Integration? ReadIntegration(Setting key, Section section)
    {
        if (section["integration"] is { } own)
        {
            return own.Reference(_integrations, "integration");
        }

        if (_integrations.Count > 0 && _defaults?["integration"] is null && !section.IsReported("integration"))
        {
            key.Error($"the route {key.Shown} has no integration", "name one here or in `defaults`");
        }

        return _defaultIntegration;
    }

    private BackendPath ReadPath(RouteKey? key, string basePath, Setting? path) =>
        (key is null ? null : path?.Parse(template => new BackendPath(key, basePath, template, _api.PathGuard)))
        ?? new BackendPath(key ?? RouteKey.Default, basePath, null, _api.PathGuard);

    private static string? WhyNever(Variable variable, RouteKey? key, Choice choice) => variable switch
    {
        { Origin: Origin.PathParameter } when key is not null && key.Variable(variable.Name) is null => "the route has no such variable",
        { NeedsAuthorizer: true } when choice.IsKnown =>
            choice.Authorizer is { } authorizer ? authorizer.WhyNever(variable) : "the route is open",
        _ => null,
    };

    private static bool UsesUserInfo(TokenConfig token, ImmutableArray<Rule> rules, ImmutableArray<HeaderMapping> headers, Setting key)
    {
        var variables = rules.SelectMany(rule => rule.Variables).Concat(headers.SelectMany(mapping => mapping.Value?.Variables ?? []));
        var uses = variables.Any(variable => variable.Origin == Origin.UserInfo);
        if (uses && !token.CanFindUserInfo)
        {
            key.Error($"the route {key.Shown} uses userInfo, but its issuer has no discovery", "give the authorizer a `userInfoUrl`");
        }

        return uses;
    }

    /// <summary>An authorizer is not known when its name or definition has an error.</summary>
    private sealed record Choice(AuthorizerConfig? Authorizer, bool IsKnown);
}
