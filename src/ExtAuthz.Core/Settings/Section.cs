using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>A mapping with fixed keys. Any other key is an error, so that a misspelt one cannot leave a route open.</summary>
internal sealed class Section
{
    private static readonly string[] SecretKeys = ["value", "secretAccessKey", "clientSecret"];

    private readonly Dictionary<string, Setting> _values = [];
    private readonly HashSet<string> _misspelt = [];

    /// <param name="owner">The mapping.</param>
    /// <param name="keys">The keys that it may have, the main one first. One that ends in <c>*</c> stands for all that start so.</param>
    public Section(Setting owner, string[] keys)
    {
        Owner = owner;
        if (HasWrongShape)
        {
            ShapeErrors.ReportNotSection(owner, keys);
            return;
        }

        foreach (var (key, value) in owner.Entries())
        {
            if (Array.Exists(keys, known => Matches(known, value.Name)))
            {
                _values[value.Name] = value;
            }
            else
            {
                ReportUnknown(key, value, keys);
            }
        }
    }

    public Setting Owner { get; }

    private bool HasWrongShape => Owner.Node is not MappingNode && !Owner.Node.IsNull;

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
            extra.Error($"{extra.QuotedName} cannot be used with {given[0].QuotedName}", "keep one");
        }

        return given.FirstOrDefault();
    }

    /// <summary>For a known key that would have no effect here.</summary>
    public void Forbid(string key, string why, string fix = "remove it") => this[key]?.Error($"`{key}` {why}", fix);

    /// <summary>The key is absent for a reason that already has its error.</summary>
    public bool IsReported(string key) => _misspelt.Contains(key) || HasWrongShape;

    private static bool Matches(string known, string name) =>
        known.EndsWith('*') ? name.StartsWith(known[..^1], StringComparison.Ordinal) : name == known;

    private static bool LooksLikeRoute(string name) => name is "$default" or "$connect" || name.Contains(" /");

    private void ReportUnknown(Setting key, Setting value, string[] keys)
    {
        if (ShapeErrors.RunsIntoValue(value.Name, keys))
        {
            // What follows the name may be a secret.
            var name = ShapeErrors.FirstWord(value.Name);
            key.Error($"the key `{name}` runs into its value", $"write `{name}: VALUE`, with a space after the colon");
            _misspelt.Add(name);
            return;
        }

        var closest = Spelling.Closest(value.Name, keys);
        if (closest is null && value.Node.IsNull && keys.Intersect(SecretKeys).FirstOrDefault() is { } secretKey)
        {
            key.Error(
                "this text has no key, and is not shown since it may be a secret",
                $"write it like `{secretKey}: VALUE`, in quotes if the value has a comma");
            _misspelt.Add(secretKey);
            return;
        }

        var fix = LooksLikeRoute(value.Name) ? "a route goes directly under `routes`, so check its indentation" : null;
        key.Error($"unknown key {NodeText.ShowName(((ScalarNode)key.Node).Text)}", fix ?? Spelling.Suggest(value.Name, keys));
        _misspelt.Add(closest ?? "");
    }
}
