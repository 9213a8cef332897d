using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>A value with its placeholders filled in.</summary>
/// <param name="Text">A placeholder that has no value stays as it was written.</param>
/// <param name="IsComplete">False if a placeholder has no value.</param>
/// <param name="Flaw">Set when the text is probably not what the user meant it to be.</param>
internal sealed record FilledText(string Text, bool IsComplete = true, PlaceholderFlaw? Flaw = null)
{
    /// <summary>Computed once, since one large file may be named on every route.</summary>
    public string Digest => field ??= Fingerprint.Digest(Text);
}
