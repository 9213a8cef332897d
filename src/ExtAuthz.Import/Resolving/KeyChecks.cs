namespace ExtAuthz.Import.Resolving;

/// <summary>Checks on the keys of a mapping, where ignoring a key could drop a route or its protection.</summary>
internal static class KeyChecks
{
    /// <summary>For a mapping of access settings.</summary>
    public static Element RejectUnknownKeys(this Element mapping, params string[] knownKeys)
    {
        if (UnknownKeys(mapping, knownKeys).FirstOrDefault() is { } key)
        {
            throw UnknownKeyError(mapping, key, Spelling.Closest(key.Name, knownKeys));
        }

        return mapping;
    }

    /// <summary>For a mapping in which AWS's tools ignore unknown keys. A key that resembles a known one is still an error.</summary>
    public static Element NoteUnknownKeys(this Element mapping, params string[] knownKeys)
    {
        mapping.RejectMisspellingsOf(knownKeys);
        foreach (var key in UnknownKeys(mapping, knownKeys))
        {
            key.AddNote($"the unknown key {SafeText.Quote(key.Name)} is ignored, as it is on AWS");
        }

        return mapping;
    }

    /// <summary>For a mapping with many keys, of which only these matter.</summary>
    public static void RejectMisspellingsOf(this Element mapping, params string[] keys)
    {
        foreach (var key in UnknownKeys(mapping, keys))
        {
            if (Spelling.Closest(key.Name, keys) is { } intended)
            {
                throw UnknownKeyError(mapping, key, intended);
            }
        }
    }

    /// <summary>For keys that belong further in, and end up here if they are indented too little.</summary>
    public static void RejectMisplaced(this Element mapping, params string[] keys)
    {
        if (mapping.Keys.FirstOrDefault(key => Spelling.Closest(key.Name, keys) is not null) is { } misplaced)
        {
            throw MisplacedKeyError(mapping, misplaced);
        }
    }

    public static DocumentException MisplacedKeyError(Element mapping, Element key) =>
        key.Error($"{SafeText.Quote(key.Name)} has no effect in {SafeText.Quote(mapping.Name)}", "check its indentation");

    private static IEnumerable<Element> UnknownKeys(Element mapping, string[] knownKeys) =>
        mapping.Keys.Where(key => !knownKeys.Contains(key.Name, StringComparer.OrdinalIgnoreCase));

    private static DocumentException UnknownKeyError(Element mapping, Element key, string? suggestion) => key.Error(
        $"unknown key {SafeText.Quote(key.Name)} in {SafeText.Quote(mapping.Name)}, which may be an access setting",
        suggestion is null ? "remove it if it is not" : $"did you mean `{suggestion}`?");
}
