namespace ExtAuthz.Core.Requests;

/// <summary>A method that a backend may serve a request as.</summary>
/// <param name="Method">In upper case.</param>
/// <param name="IsOverride">True if the client named it. False for the request's own method, and for GET in place of HEAD.</param>
internal readonly record struct MethodAlias(string Method, bool IsOverride);

/// <summary>Finds the other methods that a backend may serve a request as.</summary>
internal static class MethodAliases
{
    /// <summary>Empty for most requests.</summary>
    public static MethodAlias[] Of(Request request)
    {
        var overrides = Overrides(request);
        if (overrides is null)
        {
            return request.Method == "HEAD" ? [new MethodAlias("GET", IsOverride: false)] : [];
        }

        var aliases = overrides.Select(method => new MethodAlias(method, IsOverride: true)).ToList();
        if (request.Method == "HEAD" || overrides.Contains("HEAD"))
        {
            aliases.Add(new MethodAlias("GET", IsOverride: request.Method != "HEAD"));
        }

        return [.. aliases];
    }

    /// <summary>The methods that override headers name, in upper case. Null when there is no such header.</summary>
    public static HashSet<string>? Overrides(Request request)
    {
        HashSet<string>? overrides = null;
        foreach (ref readonly var line in request.Headers.Lines)
        {
            if (IsOverrideHeader(line.Name))
            {
                overrides ??= [];
                overrides.UnionWith(SplitMethods(line.Text));
            }
        }

        return overrides;
    }

    private static bool IsOverrideHeader(string name) =>
        name.Contains("method", StringComparison.Ordinal)
        && HeaderNames.WithHyphens(name) is "x-http-method-override" or "x-http-method" or "x-method-override";

    private static string[] SplitMethods(string list) =>
        list.ToUpperInvariant().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
