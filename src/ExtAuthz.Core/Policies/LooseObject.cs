using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Policies;

/// <summary>Reads an object of a function's policy as serializers write it: names in any case, unset fields null or empty.</summary>
internal static class LooseObject
{
    /// <summary>The members that have a value, under IAM's spelling of their names.</summary>
    public static Dictionary<string, JsonElement> Read(JsonElement json, string what, string[] names)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            throw new PolicyException($"{what} must be an object");
        }

        Dictionary<string, JsonElement> elements = [];
        foreach (var member in json.EnumerateObject().Where(member => member.Value.ValueKind != JsonValueKind.Null))
        {
            var name = Array.Find(names, known => known.Equals(member.Name, StringComparison.OrdinalIgnoreCase));
            if (name is null)
            {
                CheckIsHarmless(member, what, names);
            }
            else if (!elements.TryAdd(name, member.Value) && !JsonElement.DeepEquals(elements[name], member.Value))
            {
                // Jackson writes a public field and its getter as two members, but with one value.
                throw new PolicyException($"{what} has {name} twice, with different values");
            }
        }

        return elements;
    }

    public static bool IsEmpty(JsonElement json) =>
        (json.ValueKind == JsonValueKind.Array && json.GetArrayLength() == 0)
        || (json.ValueKind == JsonValueKind.Object && json.GetPropertyCount() == 0)
        || (json.ValueKind == JsonValueKind.String && json.ValueEquals(""));

    /// <summary>One value or a list of them, with nested lists flattened and nulls dropped.</summary>
    public static IEnumerable<JsonElement> Items(JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.Array)
        {
            return json.EnumerateArray().SelectMany(Items);
        }

        return json.ValueKind is JsonValueKind.Null or JsonValueKind.Undefined ? [] : [json];
    }

    // An unknown member such as `Conditions` or `Statements` may hold a restriction, so only comments and empty values are ignored.
    private static void CheckIsHarmless(JsonProperty member, string what, string[] names)
    {
        var isStructured = member.Value.ValueKind is JsonValueKind.Array or JsonValueKind.Object;
        var isMisspelled = Spelling.Closest(member.Name, names) is not (null or "Id" or "Sid");
        if (!IsEmpty(member.Value) && (isStructured || isMisspelled))
        {
            throw PolicyJson.UnknownElement(what, member.Name, names);
        }
    }
}
