using System.Text.Json;

namespace ExtAuthz.Core.Policies;

/// <summary>Rewrites one statement of a <see cref="FunctionPolicy"/>.</summary>
internal static class FunctionStatement
{
    private const int ServiceField = 2;

    public static void Write(Utf8JsonWriter writer, JsonElement json)
    {
        var elements = LooseObject.Read(json, "it", StatementReader.Elements);
        var effect = ReadEffect(elements);
        CheckPrincipal(elements, effect);
        writer.WriteStartObject();
        writer.WriteString("Effect", effect.ToString());
        WriteList(writer, elements, "Action", effect, NormalizeAction);
        WriteList(writer, elements, "Resource", effect, NormalizeResource);
        if (HasValue(elements, "Condition"))
        {
            writer.WritePropertyName("Condition");
            elements["Condition"].WriteTo(writer);
        }

        writer.WriteEndObject();
    }

    private static bool HasValue(Dictionary<string, JsonElement> elements, string name) =>
        elements.TryGetValue(name, out var json) && !LooseObject.IsEmpty(json);

    private static Effect ReadEffect(Dictionary<string, JsonElement> elements) =>
        elements.GetValueOrDefault("Effect").ToString().Trim().ToLowerInvariant() switch
        {
            "allow" => Effect.Allow,
            "deny" => Effect.Deny,
            _ => throw new PolicyException("Effect must be Allow or Deny"),
        };

    // The policy is about its one caller. Dropping a principal widens a statement, which is safe only for a Deny or for `*`.
    private static void CheckPrincipal(Dictionary<string, JsonElement> elements, Effect effect)
    {
        var isRestricted = HasValue(elements, "NotPrincipal") || (HasValue(elements, "Principal") && !IsEveryone(elements["Principal"]));
        if (isRestricted && effect == Effect.Allow)
        {
            throw new PolicyException("Principal and NotPrincipal belong in a resource policy only");
        }
    }

    private static bool IsEveryone(JsonElement principal)
    {
        if (principal.ValueKind == JsonValueKind.Object && principal.TryGetProperty("AWS", out var aws))
        {
            principal = aws;
        }

        return LooseObject.Items(principal).Any(item => item.ToString() == "*");
    }

    /// <summary>Writes <c>NAME</c> or <c>NotNAME</c>. <paramref name="normalize"/> returns null for a value that it cannot read.</summary>
    private static void WriteList(
        Utf8JsonWriter writer, Dictionary<string, JsonElement> elements, string name, Effect effect, Func<string, string?> normalize)
    {
        var isNegated = HasValue(elements, "Not" + name);
        if (isNegated && HasValue(elements, name))
        {
            throw new PolicyException($"it needs exactly one of {name} and Not{name}");
        }

        var key = isNegated ? "Not" + name : name;
        var values = ReadValues(elements, key, normalize);
        var readable = values.OfType<string>().ToList();
        var isInDoubt = readable.Count < values.Count;
        if (isInDoubt && effect == Effect.Allow && isNegated)
        {
            throw new PolicyException($"{key} has a value that cannot be read");
        }

        var deniesEverything = effect == Effect.Deny && (isNegated ? readable.Count == 0 : isInDoubt);
        writer.WriteStartArray(deniesEverything ? name : key);
        foreach (var value in deniesEverything ? ["*"] : readable)
        {
            writer.WriteStringValue(value);
        }

        writer.WriteEndArray();
    }

    // An empty list is an unused statement. A missing element, or a null in the list, is a value that the function lost.
    private static List<string?> ReadValues(Dictionary<string, JsonElement> elements, string key, Func<string, string?> normalize)
    {
        if (!elements.TryGetValue(key, out var json))
        {
            return [null];
        }

        return [.. Flatten(json).Select(item => item.ValueKind == JsonValueKind.String ? normalize(item.GetString()!) : null)];
    }

    private static IEnumerable<JsonElement> Flatten(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(Flatten) : [json];

    private static string? NormalizeAction(string text)
    {
        var action = text.Trim();
        return Actions.IsWellFormed(action) && !Actions.IsMisspelled(action) ? action : null;
    }

    private static string? NormalizeResource(string text)
    {
        if (!ArnPattern.IsWellFormed(text))
        {
            return null;
        }

        var fields = text.Split(':', ServiceField + 2);
        if (fields.Length <= ServiceField || !fields[ServiceField].AsSpan().ContainsAny('*', '?'))
        {
            return text;
        }

        if (!Wildcard.IsMatch(fields[ServiceField], Actions.Service))
        {
            return null;
        }

        // A star in the service's field may also stand for the fields that the pattern omits.
        var coversOmittedFields = fields[ServiceField].EndsWith('*') && text.AsSpan().Count(':') < ArnPattern.Separators;
        fields[ServiceField] = coversOmittedFields ? Actions.Service + ":*" : Actions.Service;
        return string.Join(':', fields);
    }
}
