namespace ExtAuthz.Core.Documents;

/// <summary>One value is wrongly written. Whoever knows its place turns this into a <see cref="Diagnostic"/>.</summary>
internal sealed class SyntaxException(string what, string fix) : Exception(what)
{
    public string Fix { get; } = fix;
}
