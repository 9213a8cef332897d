using System.Text.Json.Nodes;

namespace ExtAuthz.Tests.Schema;

/// <summary>Somewhere in a config that the schema describes. <paramref name="With"/> makes a config that has a value there.</summary>
internal sealed record Place(string Path, JsonNode Schema, bool IsKey, Func<JsonNode, JsonNode> With)
{
    public const string SchemaFile = "extauthz.schema.json";

    private static readonly JsonNode Root = YamlJson.Load(SchemaFile);

    /// <summary>None, unless the place takes fixed keys only. A prefix is spelt as the loader spells it: <c>x-*</c>.</summary>
    public IEnumerable<string> Keys => Forms(Schema)
        .Where(form => form["additionalProperties"] is JsonValue allowed && !(bool)allowed)
        .SelectMany(form => Pairs(form["properties"]).Select(pair => pair.Key)
            .Concat(Pairs(form["patternProperties"]).Select(pair => $"{pair.Key.TrimStart('^')}*")));

    public IEnumerable<string> Words => Forms(Schema).SelectMany(form => form["enum"].Items()).OfType<JsonValue>()
        .Select(word => word.TryGetValue<string>(out var text) ? text : null).OfType<string>();

    public static List<Place> All() => [.. new Place("", Root, IsKey: false, value => value).AndBelow()];

    // A schema and all that it may stand for. The loader takes one value in place of a list, so lists need no form of their own.
    private static IEnumerable<JsonNode> Forms(JsonNode schema) => schema.TextAt("$ref") is { } reference
        ? Forms(Root.At(reference["#/".Length..])!)
        : schema["anyOf"].Items().SelectMany(Forms).Prepend(schema);

    private static JsonObject Pairs(JsonNode? map) => map?.AsObject() ?? [];

    private IEnumerable<Place> AndBelow() => Forms(Schema).SelectMany(Children).SelectMany(child => child.AndBelow()).Prepend(this);

    private IEnumerable<Place> Children(JsonNode form)
    {
        // A rule's `any` holds rules again, and one level of it shows all that there is.
        if (Path.EndsWith("/any/any", StringComparison.Ordinal))
        {
            yield break;
        }

        foreach (var (key, schema) in Pairs(form["properties"]).Where(pair => pair.Value!["const"] is null))
        {
            yield return Child(key, schema!, isKey: true);
        }

        if (form["additionalProperties"] is JsonObject named)
        {
            yield return Child(Path.Split('/')[^1] is "routes" or "routeThrottles" ? "GET /a" : "a", named, isKey: false);
        }

        foreach (var branch in form["allOf"].Items().Where(each => each["if"] is not null))
        {
            var type = branch.TextAt("if/properties/type/const");
            yield return new Place($"{Path}({type})", branch["then"]!, IsKey: false, value => With(Typed(value, type)));
        }
    }

    private static JsonNode Typed(JsonNode value, string? type)
    {
        (value as JsonObject)?.Add("type", type);
        return value;
    }

    private Place Child(string key, JsonNode schema, bool isKey) =>
        new($"{Path}/{key}", schema, isKey, value => With(new JsonObject { [key] = value }));
}
