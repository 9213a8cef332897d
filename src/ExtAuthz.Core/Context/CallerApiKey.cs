namespace ExtAuthz.Core.Context;

/// <summary>A request's valid API key. Not a record, whose <c>ToString</c> would print the value.</summary>
internal sealed class CallerApiKey(string id, string value)
{
    /// <summary>The key's name in <c>apiKeys</c>.</summary>
    public string Id { get; } = id;

    /// <summary>A secret.</summary>
    public string Value { get; } = value;
}
