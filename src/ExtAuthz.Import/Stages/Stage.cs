namespace ExtAuthz.Import.Stages;

internal sealed record Stage(string Name, Position Position)
{
    public const string DefaultName = "$default";

    public OrderedDictionary<string, string> Variables { get; } = [];

    public Throttles Throttles { get; } = new();
}
