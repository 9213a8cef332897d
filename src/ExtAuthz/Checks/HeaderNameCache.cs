using System.Text;

namespace ExtAuthz.Checks;

/// <summary>Saves decoding the same header names on every check. It is direct-mapped: a collision costs one allocation.</summary>
internal static class HeaderNameCache
{
    private const int Slots = 1024;
    private const int MaxCachedLength = 64;

    // Only names in lower case are stored, so one that equals the bytes is the right result, whichever thread stored it.
    private static readonly string?[] Names = new string?[Slots];

    /// <summary>The name in lower case.</summary>
    public static string Decode(ReadOnlySpan<byte> name)
    {
        if (name.IsEmpty || name.Length > MaxCachedLength)
        {
            return DecodeAnew(name);
        }

        var slot = SlotOf(name);
        if (Names[slot] is { } cached && Ascii.Equals(name, cached))
        {
            return cached;
        }

        var decoded = DecodeAnew(name);
        Names[slot] = decoded;
        return decoded;
    }

    private static string DecodeAnew(ReadOnlySpan<byte> name) => Encoding.UTF8.GetString(name).ToLowerInvariant();

    // The length and three bytes tell the usual names apart.
    private static int SlotOf(ReadOnlySpan<byte> name)
    {
        var hash = name.Length;
        hash = (hash * 31) + name[0];
        hash = (hash * 31) + name[name.Length / 2];
        hash = (hash * 31) + name[^1];
        return hash % Slots;
    }
}
