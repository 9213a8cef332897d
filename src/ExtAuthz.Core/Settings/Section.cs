using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>A mapping with fixed keys. Any other key is an error, lest a misspelt one leave a route open.</summary>
internal sealed class Section
{
    private readonly Dictionary<string, Setting> _values = [];
    private readonly List<string>? _misspelt;

    /// <param name="owner">The mapping.</param>
    /// <param name="keys">The keys that it may have. One that ends in <c>*</c> stands for all that start so.</param>
    public Section(Setting owner, string[] keys)
    {
        Owner = owner;
        foreach (var (key, value) in owner.Entries())
        {
            if (Array.Exists(keys, known => Matches(known, value.Name)))
            {
                _values[value.Name] = value;
            }
            else if (value.Name.Split([':', '=', ' '], 2) is [var name, _] && keys.Contains(name))
            {
                // YAML reads `{value:abc}` as one key, and what follows may be a secret.
                key.Error($"the key `{name}` runs into its value", $"write `{name}: VALUE`, with a space after the colon");
                (_misspelt ??= []).Add(name);
            }
            else
            {
                key.Error($"unknown key {key.Shown}", Spelling.Suggest(value.Name, keys));
                (_misspelt ??= []).Add(Spelling.Closest(value.Name, keys) ?? "");
            }
        }
    }

    public Setting Owner { get; }

    public Setting? this[string key] => _values.GetValueOrDefault(key);

    public Setting? Required(string key, string fix)
    {
        if (this[key] is null && !IsReported(key))
        {
            Owner.Error($"{Owner.QuotedName} has no `{key}`", fix);
        }

        return this[key];
    }

    /// <summary>The one of these keys that is given.</summary>
    public Setting? OneOf(params string[] keys)
    {
        if (!Array.Exists(keys, key => _values.ContainsKey(key) || IsReported(key)))
        {
            Owner.Error($"{Owner.QuotedName} needs one of {SafeText.QuoteAll(keys)}", "add one");
        }

        return AtMostOneOf(keys);
    }

    public Setting? AtMostOneOf(params string[] keys)
    {
        var given = keys.Select(key => this[key]).OfType<Setting>().ToList();
        foreach (var extra in given.Skip(1))
        {
            extra.Error($"{extra.QuotedName} cannot stand beside {given[0].QuotedName}", "keep one");
        }

        return given.FirstOrDefault();
    }

    /// <summary>For a known key that would have no effect here.</summary>
    public void Forbid(string key, string why, string fix = "remove it") => this[key]?.Error($"`{key}` {why}", fix);

    /// <summary>The key is absent for a reason that already has its error.</summary>
    public bool IsReported(string key) => _misspelt?.Contains(key) == true || (Owner.Node is not MappingNode && !Owner.Node.IsNull);

    private static bool Matches(string known, string name) =>
        known == name || (known is [.. var start, '*'] && name.StartsWith(start, StringComparison.Ordinal));
}
