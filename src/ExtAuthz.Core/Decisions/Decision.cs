namespace ExtAuthz.Core.Decisions;

internal readonly record struct Header(string Name, string Value, bool Appends = false);

/// <summary>What becomes of a request: it is forwarded, or the client gets a reply.</summary>
internal abstract record Outcome;

/// <summary>An allow. <paramref name="Target"/> replaces path and query where it is set.</summary>
internal sealed record Forward(string? Target, List<Header> Set, List<string> Remove, IReadOnlyList<Header> ResponseHeaders) : Outcome;

/// <summary>An answer in place of the backend's.</summary>
internal sealed record Reply(int Status, string Body, List<Header> Headers) : Outcome;

/// <summary>
/// <paramref name="Status"/> and <paramref name="Reason"/> are the verdict, even where shadow mode forwards all the same.
/// </summary>
internal sealed record Decision(Check Check, int Status, Reason Reason, string? Detail, Outcome Outcome)
{
    public bool IsShadowed => Outcome is Forward && Reason != Reason.Allowed;

    /// <summary>Those set for the backend, or those of the reply.</summary>
    public List<Header> Headers => Outcome is Forward forward ? forward.Set : ((Reply)Outcome).Headers;

    public bool IsRefusal => Reason != Reason.Allowed && Reason != Reason.Preflight;
}
