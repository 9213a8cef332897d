using System.Buffers;

namespace ExtAuthz.Core.Requests;

/// <summary>A method that a backend may serve a request as.</summary>
/// <param name="Method">In upper case.</param>
/// <param name="IsOverride">True if the client named it. False for the request's own method, and for GET in place of HEAD.</param>
internal readonly record struct MethodAlias(string Method, bool IsOverride);

/// <summary>Finds the other methods that a backend may serve a request as.</summary>
internal static class MethodAliases
{
    private static readonly SearchValues<string> TheWordMethod = SearchValues.Create(["method"], StringComparison.OrdinalIgnoreCase);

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

    /// <summary>The methods that override headers and query parameters name, in upper case. Null when there are none.</summary>
    public static HashSet<string>? Overrides(Request request)
    {
        HashSet<string>? overrides = null;
        foreach (ref readonly var line in request.Headers.Lines)
        {
            if (IsOverrideName(line.Name))
            {
                overrides ??= [];
                overrides.UnionWith(SplitMethods(line.Text));
            }
        }

        if (MayHaveOverrideParameter(request.Target))
        {
            foreach (var method in QueryOverrides(request.Query))
            {
                overrides ??= [];
                overrides.Add(method);
            }
        }

        return overrides;
    }

    // With any punctuation as a hyphen: `_method`, PHP's `.method`, Google's `$httpMethod` and Salesforce's `_HttpMethod`.
    private static bool IsOverrideName(string lowerCaseName) =>
        (lowerCaseName.EndsWith("method", StringComparison.Ordinal) || lowerCaseName.EndsWith("override", StringComparison.Ordinal))
        && HeaderNames.WithHyphens(lowerCaseName)
            is "x-http-method-override" or "x-http-method" or "x-method-override" or "-method" or "--method" or "-httpmethod";

    private static bool MayHaveOverrideParameter(string target)
    {
        var start = target.IndexOf('?');
        var query = start < 0 ? [] : target.AsSpan(start);
        var decoded = query.Contains('%') ? Uri.UnescapeDataString(query) : query;
        return decoded.ContainsAny(TheWordMethod);
    }

    // Older frameworks also split a query at semicolons.
    private static IEnumerable<string> QueryOverrides(string query) => QueryString.Parse(query.Replace(';', '&'))
        .Where(parameter => IsOverrideName(BaseName(parameter.Key)))
        .SelectMany(parameter => parameter.SelectMany(SplitMethods))
        .Where(method => method.All(character => char.IsAsciiLetter(character) || character == '-'));

    // PHP drops leading spaces and all after a NUL. PHP and Express read `_method[]` as a list named `_method`.
    private static string BaseName(string name) => name.Split(['[', '\0'], 2)[0].Trim().ToLowerInvariant();

    private static string[] SplitMethods(string list) =>
        list.ToUpperInvariant().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
