using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace ExtAuthz.Core.Documents;

/// <summary>Joins texts so that two lists give one result only when they are equal, whatever the texts hold.</summary>
internal static class Fingerprint
{
    public static string Of(params IEnumerable<string?> parts) =>
        string.Concat(parts.Select(part => part is null ? "-" : $"{part.Length}:{part}"));

    /// <summary>A short stand-in for a text of any length, so that whoever holds it does not hold a copy of the text.</summary>
    public static string Digest(string text) => Convert.ToBase64String(SHA256.HashData(MemoryMarshal.AsBytes(text.AsSpan())));

    public static string OfSet(IEnumerable<string> parts) => Of(parts.Distinct().Order(StringComparer.Ordinal));
}
