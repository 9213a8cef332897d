namespace ExtAuthz.Core.Paths;

/// <summary>How an API type reads slashes.</summary>
/// <param name="CollapsesInnerSlashes">Leading doubled slashes are always dropped.</param>
/// <param name="SplitsAtEncodedSlash">Whether <c>%2F</c>, once let in, separates segments.</param>
/// <param name="CountsFinalSlash">Whether <c>/a/</c> differs from <c>/a</c>, and a greedy variable may be empty.</param>
internal sealed record SlashRules(bool CollapsesInnerSlashes, bool SplitsAtEncodedSlash, bool CountsFinalSlash);

/// <summary>A path without its stage that has passed the <see cref="PathGuard"/>, in segments.</summary>
internal sealed class RequestPath
{
    private readonly Range[] _ranges;

    private RequestPath(string raw, Range[] ranges, bool endsInSlash, bool ignoresTrailingSlash)
    {
        IgnoresTrailingSlash = ignoresTrailingSlash;
        (Raw, _ranges, EndsInSlash) = (raw, ranges, endsInSlash);
        Segments = new string[ranges.Length];
        for (var i = 0; i < ranges.Length; i++)
        {
            Segments[i] = Decode(raw[ranges[i]]);
        }
    }

    /// <summary>Encoded as the client sent it, less the slashes that do not count.</summary>
    public string Raw { get; }

    /// <summary>As the router saw it, so that every spelling of one path gives the same text.</summary>
    public string Decoded => !Raw.Contains('%') && !Raw.EndsWith('/')
        ? Raw
        : "/" + string.Join('/', Segments) + (EndsInSlash && Segments.Length > 0 ? "/" : "");

    /// <summary>Decoded. A final slash adds none, so the root has none.</summary>
    public string[] Segments { get; }

    /// <summary>The path ends in a slash that counts.</summary>
    public bool EndsInSlash { get; }

    /// <summary>True on a REST API, where a route matches with or without a trailing slash.</summary>
    public bool IgnoresTrailingSlash { get; }

    public static RequestPath Parse(string path, SlashRules rules)
    {
        var raw = path.Contains("//") ? Collapse(path, rules) : path;
        var splitsEncoded = rules.SplitsAtEncodedSlash && raw.Contains('%');
        var ranges = new Range[raw.AsSpan().Count('/') + (splitsEncoded ? raw.AsSpan().Count('%') : 0)];
        var (count, start) = (0, 1);
        for (var i = 1; i <= raw.Length; i++)
        {
            var width = i == raw.Length || raw[i] == '/' ? 1 : splitsEncoded && PathGuard.IsEncodedSlash(raw.AsSpan(i)) ? 3 : 0;
            if (width > 0)
            {
                if (i > start || !rules.CollapsesInnerSlashes)
                {
                    ranges[count++] = start..i;
                }

                start = i + width;
            }
        }

        while (count > 0 && ranges[count - 1].Start.Equals(ranges[count - 1].End))
        {
            count--;
        }

        var endsInSlash = rules.CountsFinalSlash && (count == 0 || ranges[count - 1].End.Value < raw.Length);
        return new RequestPath(raw, count == ranges.Length ? ranges : ranges[..count], endsInSlash, !rules.CountsFinalSlash);
    }

    public string RawValue(PathVariable variable) => variable switch
    {
        { IsGreedy: false } => Raw[_ranges[variable.Index]],
        _ when variable.Index == _ranges.Length => "",
        _ => Raw[_ranges[variable.Index].Start..(EndsInSlash ? ^0 : _ranges[^1].End)],
    };

    public string Value(PathVariable variable) => variable.IsGreedy ? Decode(RawValue(variable)) : Segments[variable.Index];

    private static string Decode(string raw) => raw.Contains('%') ? Uri.UnescapeDataString(raw) : raw;

    private static string Collapse(string path, SlashRules rules)
    {
        if (!rules.CollapsesInnerSlashes)
        {
            return "/" + path.TrimStart('/');
        }

        var joined = string.Join('/', path.Split('/', StringSplitOptions.RemoveEmptyEntries));
        return joined.Length > 0 && path.EndsWith('/') ? $"/{joined}/" : "/" + joined;
    }
}
