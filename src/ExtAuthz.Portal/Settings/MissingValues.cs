using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Portal.Settings;

/// <summary>
/// Judges the variables and files of the API's config that the portal was not given. The gateway has them, so a missing scope,
/// pool or path would make the portal show fewer routes than a client really opens.
/// </summary>
internal static class MissingValues
{
    private const string AnyKey = "*";

    // Places, with all below them, that change neither the routes that a token opens nor the curl lines. Any other is needed.
    private static readonly string[][] OptionalPlaces =
    [
        ["integrations"],
        ["apiKeys"],
        ["usagePlans"],
        ["responses"],
        ["api", "accountId"],
        ["api", "cors"],
        ["api", "identityToken"],
        ["api", "trustedProxies"],
        ["stages", AnyKey, "variables"],
        ["defaults", "headers"],
        ["routes", AnyKey, "headers"],
        ["authorizers", AnyKey, "jwksUri"],
        ["authorizers", AnyKey, "jwksFile"],
        ["authorizers", AnyKey, "caFile"],

        // Only authorizers that are not the pool's have these.
        ["authorizers", AnyKey, "url"],
        ["authorizers", AnyKey, "function"],
        ["authorizers", AnyKey, "endpoint"],
        ["authorizers", AnyKey, "headers"],
        ["authorizers", AnyKey, "clientId"],
        ["authorizers", AnyKey, "clientSecret"],
        ["authorizers", AnyKey, "principals"],
    ];

    // What a rule expects may be a secret. The portal shows only that there is a rule, and what it reads.
    private static readonly string[] ExpectedValueKeys = ["equals", "anyOf", "allOf", "noneOf", "like", "notLike", "inCidr", "notInCidr"];

    private static readonly string[][] RulePlaces = [["api", "require"], ["authorizers", AnyKey, "require"], ["routes", AnyKey, "require"]];

    /// <summary>A warning for each missing value that the portal can do without, and an error for any other.</summary>
    public static List<Diagnostic> Report(LoadedConfig loaded)
    {
        if (loaded.Unresolved.Count == 0)
        {
            return [];
        }

        // Keys that start with x- only hold anchors. An alias puts one value in several places, and each of them must be optional.
        var sections = ((MappingNode)loaded.Root!).Entries.Where(entry => !entry.Key.Text.StartsWith("x-", StringComparison.Ordinal));
        var places = sections.SelectMany(entry => FindPlaces(entry.Value, [entry.Key.Text])).ToLookup(each => each.Position);
        return [.. loaded.Unresolved.Select(missing =>
        {
            var isOptional = places.Contains(missing.Position) && places[missing.Position].All(place => IsOptional(place.Keys));
            return isOptional ? AsWarning(missing) : AsError(missing);
        })];
    }

    private static Diagnostic AsWarning(Diagnostic missing) =>
        Diagnostic.Warning(missing.Position, missing.What, "the portal does not need it");

    private static Diagnostic AsError(Diagnostic missing) => new(
        missing.Position,
        $"{missing.What}, so the portal cannot tell which routes a client opens",
        $"{missing.Fix}. The portal needs the gateway's value: in the chart, put a variable in `portal.env`, "
        + "and a file in `files` or in the Secret `portal.secretName`");

    private static IEnumerable<Place> FindPlaces(Node node, string[] keys) => node switch
    {
        SequenceNode list => list.Items.SelectMany(item => FindPlaces(item, keys)),
        MappingNode mapping => mapping.Entries.SelectMany(entry =>
            FindPlaces(entry.Value, [.. keys, entry.Key.Text]).Prepend(new Place(entry.Key.Position, keys))),
        _ => [new Place(node.Position, keys)],
    };

    private static bool IsOptional(string[] keys)
    {
        var isInRule = RulePlaces.Any(place => StartsWith(keys, place));
        return isInRule ? ExpectedValueKeys.Contains(keys[^1]) : OptionalPlaces.Any(place => StartsWith(keys, place));
    }

    private static bool StartsWith(string[] keys, string[] place) =>
        keys.Length >= place.Length && place.Zip(keys).All(pair => pair.First == AnyKey || pair.First == pair.Second);

    /// <summary>A key or a value of the file, with the keys that lead to it.</summary>
    private sealed record Place(Position Position, string[] Keys);
}
