namespace ExtAuthz.Core.Documents;

/// <summary>Keeps one copy of each text, since a large config repeats a few texts thousands of times. Not thread-safe.</summary>
internal sealed class TextPool
{
    private readonly HashSet<string> _texts = [];

    public string Share(string text)
    {
        if (_texts.TryGetValue(text, out var known))
        {
            return known;
        }

        _texts.Add(text);
        return text;
    }
}
