namespace ExtAuthz.Core.Paths;

/// <summary>A request's path without its stage, split into segments. It has passed the <see cref="PathGuard"/>.</summary>
internal sealed class RequestPath
{
    // Where each segment is in Raw.
    private readonly Range[] _ranges;

    private RequestPath(string raw, Range[] ranges, SlashRules rules)
    {
        Raw = raw;
        _ranges = ranges;
        IgnoresTrailingSlash = !rules.CountsFinalSlash;
        EndsInSlash = rules.CountsFinalSlash && (ranges.Length == 0 || ranges[^1].End.Value < raw.Length);
        Segments = new string[ranges.Length];
        for (var i = 0; i < ranges.Length; i++)
        {
            Segments[i] = Decode(raw[ranges[i]]);
        }
    }

    /// <summary>Percent-encoded as the client sent it, with slashes collapsed as the API type does.</summary>
    public string Raw { get; }

    /// <summary>The path that the router matched. Every encoding of one path gives the same text.</summary>
    public string Decoded
    {
        get
        {
            if (!Raw.Contains('%') && !Raw.EndsWith('/'))
            {
                return Raw;
            }

            var trailingSlash = EndsInSlash && Segments.Length > 0 ? "/" : "";
            return $"/{string.Join('/', Segments)}{trailingSlash}";
        }
    }

    /// <summary>Decoded. A trailing slash adds no segment, so the root has none.</summary>
    public string[] Segments { get; }

    /// <summary>True if the path has a trailing slash and the API type counts it.</summary>
    public bool EndsInSlash { get; }

    /// <summary>True on a REST API, where a route matches with or without a trailing slash.</summary>
    public bool IgnoresTrailingSlash { get; }

    public static RequestPath Parse(string path, SlashRules rules)
    {
        var raw = path.Contains("//") ? CollapseSlashes(path, rules) : path;
        return new RequestPath(raw, FindSegments(raw, rules), rules);
    }

    public string RawValue(PathVariable variable)
    {
        if (!variable.IsGreedy)
        {
            return Raw[_ranges[variable.Index]];
        }

        if (variable.Index == _ranges.Length)
        {
            return "";
        }

        var end = EndsInSlash ? Raw.Length : _ranges[^1].End;
        return Raw[_ranges[variable.Index].Start..end];
    }

    public string Value(PathVariable variable) => variable.IsGreedy ? Decode(RawValue(variable)) : Segments[variable.Index];

    private static Range[] FindSegments(string raw, SlashRules rules)
    {
        var splitsAtEscapes = rules.SplitsAtEncodedSlash && raw.Contains('%');
        var ranges = new Range[raw.AsSpan().Count('/') + (splitsAtEscapes ? raw.AsSpan().Count('%') : 0)];
        var count = 0;
        var countToLastNonEmpty = 0;
        var start = 1;
        while (start <= raw.Length)
        {
            var end = start + SegmentLength(raw.AsSpan(start), splitsAtEscapes);
            if (end > start)
            {
                ranges[count++] = start..end;
                countToLastNonEmpty = count;
            }
            else if (!rules.CollapsesInnerSlashes)
            {
                ranges[count++] = start..end;
            }

            var endsAtEscape = end < raw.Length && raw[end] == '%';
            start = end + (endsAtEscape ? PercentEncoding.EscapeLength : 1);
        }

        return countToLastNonEmpty == ranges.Length ? ranges : ranges[..countToLastNonEmpty];
    }

    private static int SegmentLength(ReadOnlySpan<char> rest, bool splitsAtEscapes)
    {
        var length = 0;
        while (length < rest.Length && rest[length] != '/' && !(splitsAtEscapes && PathGuard.StartsWithEncodedSlash(rest[length..])))
        {
            length++;
        }

        return length;
    }

    private static string Decode(string raw) => raw.Contains('%') ? Uri.UnescapeDataString(raw) : raw;

    private static string CollapseSlashes(string path, SlashRules rules)
    {
        if (!rules.CollapsesInnerSlashes)
        {
            return "/" + path.TrimStart('/');
        }

        var joined = string.Join('/', path.Split('/', StringSplitOptions.RemoveEmptyEntries));
        return joined.Length > 0 && path.EndsWith('/') ? $"/{joined}/" : "/" + joined;
    }
}
