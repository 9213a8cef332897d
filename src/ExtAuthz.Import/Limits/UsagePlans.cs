using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Limits;

/// <summary>An API's usage plans and their keys. Each is known by its logical id.</summary>
internal sealed class UsagePlans(Api api)
{
    private readonly OrderedDictionary<string, (string Name, Map Settings)> _plans = [];
    private readonly OrderedDictionary<string, (string Name, Map Settings)> _keys = [];
    private readonly Names _planNames = new('-');
    private readonly Names _keyNames = new('-');

    public bool AreNeeded => api.Routes.Values.Any(route => route.Access.NeedsKey);

    public bool Has(string planId) => _plans.ContainsKey(planId);

    /// <param name="id">The logical id.</param>
    /// <param name="settings">With the plan's throttle and quota.</param>
    /// <param name="stages">The stages that it covers, or null for all.</param>
    /// <param name="methods">Its throttles for single methods.</param>
    public void AddPlan(string id, Element settings, List<string>? stages = null, Throttles? methods = null)
    {
        var quota = settings["Quota"];
        Map plan = new()
        {
            { "throttle", Throttles.Read(settings["Throttle"]) ?? methods?.All },
            {
                "quota",
                quota?["Limit"] is { } limit
                    ? new Map { { "limit", new Literal(limit.Number) }, { "period", quota.Required("Period").Text.ToLowerInvariant() } }
                    : null
            },
            { "stages", stages },
            { "routeThrottles", methods?.ByRoute(api) },
        };
        _plans[id] = (_planNames.Take(Names.Key(Names.WithoutHash(id))), plan.From(settings.Position));
    }

    /// <summary>A known value is written as its hash. A null one is that of a key that API Gateway makes up.</summary>
    public void AddKey(string id, string planId, string? value, bool isEnabled, Element at)
    {
        if (_keys.ContainsKey(id))
        {
            at.Note("a key that is in several plans keeps only the first, and its stages");
            return;
        }

        var name = _keyNames.Take(Names.Key(Names.WithoutHash(id)));
        value = string.IsNullOrEmpty(value) ? api.Values.Text($"{name} Value", $"the value of the API key `{name}`") : value;
        var isKnown = api.Values.IsKnown(value);
        _keys[id] = (name, new Map
        {
            { isKnown ? "sha256" : "value", isKnown ? Core.ApiKeys.ApiKey.Hash(value) : value },
            { "usagePlan", _plans[planId].Name },
            { "enabled", isEnabled ? null : Literal.Of(false) },
        }.From(at.Position));
    }

    public void Write(Map config)
    {
        if (!AreNeeded)
        {
            foreach (var (_, plan) in _plans.Values)
            {
                api.Report.Note(plan.Origin!.Value, "usage plans and keys are left out, since no route asks for a key");
            }

            return;
        }

        if (_keys.Count == 0)
        {
            api.Definition.Note("routes ask for an API key, and the file has none: add each key to `apiKeys`, and check its plan");
            if (_plans.Count == 0)
            {
                AddPlan("default", api.Source.Empty(api.Definition.Position, "default"));
            }

            AddKey("api-key", _plans.GetAt(0).Key, null, isEnabled: true, api.Definition);
        }

        config.Add("usagePlans", Section(_plans.Values));
        config.Add("apiKeys", Section(_keys.Values));
    }

    private static Map Section(IEnumerable<(string Name, Map Settings)> entries)
    {
        Map section = [];
        foreach (var (name, settings) in entries)
        {
            section.Keep(name, settings);
        }

        return section;
    }
}
