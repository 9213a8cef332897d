using System.Collections;

namespace ExtAuthz.Import.Yaml;

/// <summary>An ordered mapping. <c>Add</c> skips a null or empty value, so optional settings need no check.</summary>
internal sealed record YamlMap : YamlValue, IEnumerable<(string Key, YamlValue Value)>
{
    private readonly List<(string Key, YamlValue Value)> _fields = [];

    /// <summary>Its position in the imported file, where the config loader's errors are reported.</summary>
    public Position? Origin { get; set; }

    public int Count => _fields.Count;

    public YamlValue? this[string key] => _fields.Find(field => field.Key == key).Value;

    public void Add(string key, string? text)
    {
        if (text is not null)
        {
            AddEvenIfEmpty(key, new YamlText(text));
        }
    }

    public void Add(string key, IReadOnlyCollection<string>? texts) => Add(key, YamlList.Of(texts ?? []));

    public void Add(string key, YamlValue? value)
    {
        if (value is null or YamlMap { Count: 0 } or YamlList { Items.Count: 0 })
        {
            return;
        }

        AddEvenIfEmpty(key, value);
    }

    public void AddEvenIfEmpty(string key, YamlValue value) => _fields.Add((key, value));

    public YamlMap WithOrigin(Position origin)
    {
        Origin = origin;
        return this;
    }

    public IEnumerator<(string Key, YamlValue Value)> GetEnumerator() => _fields.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
