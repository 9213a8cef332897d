namespace ExtAuthz.Core.Requests;

/// <summary>The other methods for which a backend may take a request.</summary>
internal static class MethodAliases
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    /// <summary>Null for most requests.</summary>
    public static List<(string Method, bool IsOverride)>? Of(Request request)
    {
        var overrides = Overrides(request);
        var aliases = overrides?.Select(method => (method, true)).ToList();
        if (request.Method == "HEAD" || overrides?.Contains("HEAD") == true)
        {
            (aliases ??= []).Add(("GET", request.Method != "HEAD"));
        }

        return aliases;
    }

    /// <summary>Those that a header names, in upper case. Null when there is no such header.</summary>
    public static HashSet<string>? Overrides(Request request)
    {
        HashSet<string>? overrides = null;
        foreach (ref readonly var line in request.Headers.Lines)
        {
            if (line.Name is ['x', _, 'h' or 'm', ..]
                && HeaderNames.WithHyphens(line.Name) is "x-http-method-override" or "x-http-method" or "x-method-override")
            {
                (overrides ??= []).UnionWith(line.Text.ToUpperInvariant().Split(',', Tidy));
            }
        }

        return overrides;
    }
}
