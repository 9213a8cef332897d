namespace ExtAuthz.Import.Values;

/// <summary>Hands out names, and numbers the duplicates.</summary>
internal sealed class UniqueNames(char separator, params string[] reserved)
{
    private readonly HashSet<string> _taken = [.. reserved];
    private readonly Dictionary<string, int> _lastNumbers = [];

    public string Reserve(string name)
    {
        var candidate = name;
        while (!_taken.Add(candidate))
        {
            var number = _lastNumbers.GetValueOrDefault(name, 1) + 1;
            _lastNumbers[name] = number;
            candidate = $"{name}{separator}{number}";
        }

        return candidate;
    }
}
