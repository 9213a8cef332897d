namespace ExtAuthz.Core.Documents;

/// <summary>Joins texts so that two lists give one result only when they are equal, whatever the texts hold.</summary>
internal static class Fingerprint
{
    public static string Of(params IEnumerable<string?> parts) =>
        string.Concat(parts.Select(part => part is null ? "-" : $"{part.Length}:{part}"));

    public static string OfSet(IEnumerable<string> parts) => Of(parts.Distinct().Order(StringComparer.Ordinal));
}
