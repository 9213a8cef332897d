using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.ApiKeys;

/// <summary>An API's usage plans and their keys, by logical id.</summary>
internal sealed class UsagePlanSet(ApiDeclaration api, RouteSet routes)
{
    private readonly OrderedDictionary<string, NamedSettings> _plans = [];
    private readonly OrderedDictionary<string, NamedSettings> _keys = [];
    private readonly UniqueNames _planNames = new('-');
    private readonly UniqueNames _keyNames = new('-');
    private string _keySource = "header";

    /// <summary>The config's <c>api.apiKeySource</c>. Null if no route requires a key.</summary>
    public string? KeySource => IsKeyRequired ? _keySource : null;

    private bool IsKeyRequired => routes.All.Any(route => route.Access.ApiKeyRequired);

    public bool HasPlan(string planId) => _plans.ContainsKey(planId);

    /// <summary>An enabled key that the client sends, and whose value is a variable. A key from the file is never written out.</summary>
    public string? FindKeyFromEnvironment()
    {
        var enabledKeys = _keys.Values.Select(key => key.Settings).Where(key => key["enabled"] is null);
        var value = enabledKeys.Select(key => key["value"]).OfType<YamlText>().FirstOrDefault();
        return _keySource == "header" ? value?.Value : null;
    }

    public void ReadKeySource(Element? source)
    {
        if (source is null)
        {
            return;
        }

        _keySource = source.KnownText.ToUpperInvariant() switch
        {
            "HEADER" or "$REQUEST.HEADER.X-API-KEY" => "header",
            "AUTHORIZER" or "$CONTEXT.AUTHORIZER.USAGEIDENTIFIERKEY" => "authorizer",
            _ => throw source.Error($"unknown source of API keys {SafeText.Quote(source.Text)}", "use HEADER or AUTHORIZER"),
        };
    }

    /// <param name="planId">The logical id.</param>
    /// <param name="settings">Has the plan's throttle and quota.</param>
    /// <param name="stages">The stages that it covers, or null for all.</param>
    /// <param name="methodThrottles">Its throttles for single methods.</param>
    public void AddPlan(string planId, Element settings, List<string>? stages = null, Throttles? methodThrottles = null)
    {
        var plan = new YamlMap
        {
            { "throttle", Throttles.Read(settings["Throttle"]) ?? methodThrottles?.Default },
            { "quota", ReadQuota(settings["Quota"]) },
            { "stages", stages },
            { "routeThrottles", methodThrottles?.BuildRouteThrottles(routes, settings.Resolver.Work) },
        };
        _plans[planId] = new NamedSettings(_planNames.Reserve(ConfigKeyFor(planId)), plan.WithOrigin(settings.Position));
    }

    /// <summary>A known value is written as its hash. The value is null for a key that API Gateway generates.</summary>
    public void AddKey(string keyId, string planId, string? value, bool isEnabled, Element declaration)
    {
        if (_keys.ContainsKey(keyId))
        {
            declaration.AddNote("a key that is in several plans keeps only the first plan, and that plan's stages");
            return;
        }

        var name = _keyNames.Reserve(ConfigKeyFor(keyId));
        if (string.IsNullOrEmpty(value))
        {
            value = api.Values.ValueOrMarker($"{name} Value", $"the value of the API key `{name}`");
        }

        YamlMap key = [];
        if (api.Values.IsKnown(value))
        {
            key.Add("sha256", ApiKey.Hash(value));
        }
        else
        {
            key.Add("value", value);
        }

        key.Add("usagePlan", _plans[planId].Name);
        key.Add("enabled", isEnabled ? null : YamlLiteral.False);
        _keys[keyId] = new NamedSettings(name, key.WithOrigin(declaration.Position));
    }

    public void AddSectionsTo(YamlMap config)
    {
        if (!IsKeyRequired)
        {
            foreach (var plan in _plans.Values)
            {
                api.Report.AddNote(plan.Settings.Origin!.Value, "usage plans and keys are left out, because no route requires a key");
            }

            return;
        }

        if (_keys.Count == 0)
        {
            AddPlaceholderKey();
        }

        config.Add("usagePlans", BuildSection(_plans.Values));
        config.Add("apiKeys", BuildSection(_keys.Values));
    }

    private static string ConfigKeyFor(string logicalId) => Names.ToConfigKey(Names.WithoutCdkHash(logicalId));

    private static YamlMap? ReadQuota(Element? quota)
    {
        if (quota?["Limit"] is not { } limit)
        {
            return null;
        }

        return new YamlMap
        {
            { "limit", new YamlLiteral(limit.NumberText) },
            { "period", quota.Required("Period").Text.ToLowerInvariant() },
        };
    }

    private static YamlMap BuildSection(IEnumerable<NamedSettings> entries)
    {
        YamlMap section = [];
        foreach (var entry in entries)
        {
            section.AddEvenIfEmpty(entry.Name, entry.Settings);
        }

        return section;
    }

    private void AddPlaceholderKey()
    {
        api.Element.AddNote("routes require an API key, and the file has none: add each key to `apiKeys`, and check its plan");
        if (_plans.Count == 0)
        {
            AddPlan("default", api.Element.EmptyMapping("default"));
        }

        AddKey("api-key", _plans.Keys.First(), value: null, isEnabled: true, api.Element);
    }

    private sealed record NamedSettings(string Name, YamlMap Settings);
}
