using System.Collections.Immutable;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Headers;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Routing;

/// <summary>Reads <c>routes</c> over <c>defaults</c>.</summary>
internal sealed class RouteReader
{
    public const int MaxRoutes = 100_000;

    private static readonly string[] RouteKeys = [.. AccessReader.RouteKeys, "integration", "path", "headers"];

    private readonly TextPool _texts = new();
    private readonly TemplatePool _templates = new();
    private readonly ApiInfo _api;
    private readonly Dictionary<string, Integration> _integrations;
    private readonly AccessReader _access;
    private readonly Section? _defaults;
    private readonly Integration? _defaultIntegration;
    private readonly ImmutableArray<HeaderMapping> _defaultHeaders;

    public RouteReader(
        ApiInfo api, Dictionary<string, Integration> integrations, Dictionary<string, AuthorizerConfig?> authorizers, Setting? defaults)
    {
        _api = api;
        _integrations = integrations;
        _defaults = defaults?.Section("authorizer", "scopes", "integration", "headers", "apiKeyRequired");
        _access = new AccessReader(authorizers, _defaults);
        _defaultIntegration = _defaults?["integration"]?.Reference(integrations, "integration");
        _defaultHeaders = HeaderMapping.Read(_defaults?["headers"], [], _templates);
    }

    public List<Route> Read(Setting? routes)
    {
        var entries = routes?.Entries() ?? [];
        var isEmpty = routes?.Node is MappingNode { Entries.Count: 0 } or { IsNull: true };
        if (isEmpty || entries.Count > MaxRoutes)
        {
            routes?.Error($"`routes` has {entries.Count} routes", $"give it from 1 to {MaxRoutes}");
        }

        Dictionary<string, Route> byShape = [];
        foreach (var (keySetting, setting) in entries.Take(MaxRoutes))
        {
            if (RouteKeys.Contains(setting.Name))
            {
                keySetting.Error(
                    $"{setting.QuotedName} is a route's setting, but it is indented only as far as its route", "indent it further");
                continue;
            }

            // A route whose key is wrong is still read, for its other errors.
            var key = keySetting.Parse(text => RouteKey.Parse(text, _texts));
            var route = ReadRoute(key, keySetting, setting.Section(RouteKeys));
            if (key is not null)
            {
                AddUnlessDuplicate(byShape, route, keySetting);
            }
        }

        _access.CheckDefaultsAreEnforced();
        return [.. byShape.Values];
    }

    private static void AddUnlessDuplicate(Dictionary<string, Route> byShape, Route route, Setting keySetting)
    {
        var key = route.Key;
        var trailingSlash = key.Pattern.HasTrailingSlash ? "/" : "";
        var shape = key == RouteKey.Connect ? key.Text : key.Pattern.Method + key.Pattern.Shape + trailingSlash;
        if (byShape.TryAdd(shape, route))
        {
            return;
        }

        var first = byShape[shape];
        var clash = first.Key.Text == key.Text ? "is a duplicate of" : "conflicts with";
        keySetting.Error(
            $"the route {keySetting.Shown} {clash} `{first.Key}` on line {first.Position.Line}",
            "keep one, since both match the same requests");
    }

    private static void WarnOfForeignVariableSyntax(RouteKey key, Setting keySetting)
    {
        // As Express, Flask and Django, and Next.js write a variable.
        var literals = key.Pattern.Segments.Where(segment => segment.Kind == SegmentKind.Literal).Select(segment => segment.Text);
        if (literals.FirstOrDefault(text => text.StartsWith(':') || text.StartsWith('<') || text.StartsWith('[')) is { } literal)
        {
            keySetting.Warn($"the segment {SafeText.Quote(literal)} is plain text, not a variable", "write a variable as `{name}`");
        }
    }

    private static void CheckSuitsIntegration(RouteKey? key, Setting keySetting, Section section, Integration? integration)
    {
        if (key == RouteKey.Connect && integration is LambdaIntegration or MockIntegration)
        {
            keySetting.Error(
                $"`$connect` cannot lead to {SafeText.Quote(integration!.Name)}, which cannot serve a WebSocket",
                "name an http integration");
        }

        if (integration is MockIntegration)
        {
            section.Forbid("path", "has no effect on a mock");
        }
    }

    private static bool UsesUserInfo(AccessSettings access, ImmutableArray<HeaderMapping> headers, Setting keySetting)
    {
        if (access.Authorizer is not { ProvidesUserInfo: true } authorizer)
        {
            return false;
        }

        var ruleVariables = access.Rules.SelectMany(rule => rule.Variables);
        var usesUserInfo = authorizer.RulesUseUserInfo
            || headers.Any(mapping => mapping.UsesUserInfo)
            || ruleVariables.Any(variable => variable.Origin == VariableOrigin.UserInfo);
        if (usesUserInfo && !authorizer.CanLoadUserInfo)
        {
            keySetting.Error(
                $"the route {keySetting.Shown} uses userInfo, but its issuer has no discovery", "give the authorizer a `userInfoUrl`");
        }

        return usesUserInfo;
    }

    private Route ReadRoute(RouteKey? key, Setting keySetting, Section section)
    {
        if (key is not null)
        {
            WarnOfForeignVariableSyntax(key, keySetting);
        }

        var integration = ReadIntegration(keySetting, section);
        var access = _access.Read(key, keySetting, section, integration);
        var headers = HeaderMapping.Read(section["headers"], _defaultHeaders, _templates);
        CheckSuitsIntegration(key, keySetting, section, integration);
        var backendPath = ReadBackendPath(key, (integration as HttpIntegration)?.BasePath ?? "", section["path"]);
        return new Route(key ?? RouteKey.Default, access, backendPath, _texts)
        {
            Position = keySetting.Position,
            Integration = integration,
            Headers = headers,
            UsesUserInfo = UsesUserInfo(access, headers, keySetting),
        };
    }

    private Integration? ReadIntegration(Setting keySetting, Section section)
    {
        if (section["integration"] is { } own)
        {
            return own.Reference(_integrations, "integration");
        }

        if (_integrations.Count > 0 && _defaults?["integration"] is null && !section.IsReported("integration"))
        {
            keySetting.Error($"the route {keySetting.Shown} has no integration", "name one here or in `defaults`");
        }

        return _defaultIntegration;
    }

    private BackendPath ReadBackendPath(RouteKey? key, string basePath, Setting? path)
    {
        if (key is null)
        {
            return new BackendPath(RouteKey.Default, basePath, template: null, _api.PathGuard);
        }

        var rewritten = path?.Parse(template => new BackendPath(key, basePath, template, _api.PathGuard));
        return rewritten ?? new BackendPath(key, basePath, template: null, _api.PathGuard);
    }
}
