using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;

namespace ExtAuthz.Core.Requests;

/// <summary>A header line. Its value stays bytes until something reads it, and most are never read.</summary>
internal readonly record struct HeaderLine(string Name, ReadOnlyMemory<byte> Bytes)
{
    public HeaderLine(string name, string value)
        : this(name, Encoding.UTF8.GetBytes(value))
    {
    }

    /// <summary>Clients send UTF-8 or Latin-1. Replacing bad bytes would make different credentials equal.</summary>
    public string Text => (Utf8.IsValid(Bytes.Span) ? Encoding.UTF8 : Encoding.Latin1).GetString(Bytes.Span);
}

/// <summary>Names are in lower case, as Envoy sends them.</summary>
internal sealed class RequestHeaders(List<HeaderLine> lines)
{
    public ReadOnlySpan<HeaderLine> Lines => CollectionsMarshal.AsSpan(lines);

    /// <summary>The value with its repeats joined, or null.</summary>
    public string? this[string name] => Find(name, out var first) switch
    {
        0 => null,
        1 => first.Text,
        _ => string.Join(name == "cookie" ? "; " : ",", All(name)),
    };

    public static RequestHeaders From(IEnumerable<(string Name, string Value)> headers) =>
        new([.. headers.Select(header => new HeaderLine(header.Name.ToLowerInvariant(), header.Value))]);

    /// <summary>Returns how many lines have the name.</summary>
    public int Find(string name, out HeaderLine first)
    {
        var count = 0;
        first = default;
        foreach (ref readonly var line in Lines)
        {
            if (line.Name == name && count++ == 0)
            {
                first = line;
            }
        }

        return count;
    }

    public IEnumerable<string> All(string name) => lines.Where(line => line.Name == name).Select(line => line.Text);

    /// <summary>Whether a comma-separated header lists the word, in any case.</summary>
    public bool Lists(string name, string word) =>
        this[name] is { } value && value.Split(',', StringSplitOptions.TrimEntries).Contains(word, StringComparer.OrdinalIgnoreCase);
}
