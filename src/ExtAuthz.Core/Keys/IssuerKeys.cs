namespace ExtAuthz.Core.Keys;

/// <summary>An issuer's name, and where its keys come from.</summary>
internal sealed record IssuerKeys(string Issuer, KeyLocation Location);
