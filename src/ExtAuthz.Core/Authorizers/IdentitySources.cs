using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers;

/// <summary>Where a request carries its credentials.</summary>
internal static class IdentitySources
{
    public const int MaxSources = 20;

    /// <summary>Its value is a list, which a client may split over several lines (RFC 6455, section 11.3.4).</summary>
    public const string SubprotocolHeader = "sec-websocket-protocol";

    public static readonly Variable Authorization = Variables.Parse("request.header.Authorization");

    /// <summary>Accepts a list or one comma-separated string, in the syntax of any API type.</summary>
    public static Variable[] Read(Setting setting)
    {
        var sources = setting.List(ParseCommaSeparated).SelectMany(group => group).ToArray();
        if (sources.Length > MaxSources)
        {
            setting.Error($"there are more than {MaxSources} identity sources", "remove some");
        }

        return sources;
    }

    public static Denial Missing(Variable source) => new(Reason.MissingIdentity, $"the request has no {Describe(source)}");

    /// <summary>Duplicates are denied, because the authorizer might check one and the backend read the other.</summary>
    public static Denial Repeated(Variable source) => new(Reason.RepeatedIdentity, $"the request has more than one {Describe(source)}");

    /// <summary>True if the request has the source twice, or its value looks like two headers that were joined.</summary>
    public static bool IsRepeated(Variable source, string value, CheckContext context)
    {
        var isSingleValuedHeader = source.Origin == VariableOrigin.Header && source.HeaderName is not ("cookie" or SubprotocolHeader);
        return HasDuplicateName(source, context) || (isSingleValuedHeader && RepeatsScheme(value));
    }

    /// <summary>True if the request has the source's name twice, in any spelling that a backend may take for the same.</summary>
    public static bool HasDuplicateName(Variable source, CheckContext context)
    {
        if (source.HeaderName != SubprotocolHeader)
        {
            return source.IsRepeated(context);
        }

        foreach (var line in context.Request.Headers.Lines)
        {
            if (line.Name != SubprotocolHeader && HeaderNames.WithHyphens(line.Name) == SubprotocolHeader)
            {
                return true;
            }
        }

        return false;
    }

    // Envoy joins two Authorization lines into `Bearer a,Bearer b`.
    private static bool RepeatsScheme(ReadOnlySpan<char> value)
    {
        var firstComma = value.IndexOf(',');
        if (firstComma < 0)
        {
            return false;
        }

        var schemeAndSpace = value[..(value.IndexOf(' ') + 1)];
        var rest = value[(firstComma + 1)..];
        foreach (var range in rest.Split(','))
        {
            var part = rest[range].TrimStart(' ');
            var hasSameScheme = !schemeAndSpace.IsEmpty && part.StartsWith(schemeAndSpace, StringComparison.OrdinalIgnoreCase);
            if (hasSameScheme || part.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private static string Describe(Variable source) => source.Origin switch
    {
        VariableOrigin.Header => $"{SafeText.Quote(source.Name)} header",
        VariableOrigin.Query => $"{SafeText.Quote(source.Name)} query parameter",
        VariableOrigin.Cookie => $"{SafeText.Quote(source.Name)} cookie",
        _ => $"value for {SafeText.Quote(source.Text)}",
    };

    private static Variable[] ParseCommaSeparated(string text) => [.. text.Split(',', StringSplitOptions.TrimEntries).Select(Parse)];

    private static Variable Parse(string text)
    {
        var name = text.TrimStart('$');
        if (!name.Contains('.'))
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not an identity source", "write it like `$request.header.Authorization`");
        }

        var source = Variables.Parse(RemoveApiTypePrefix(name));
        if (source.NeedsAuthorizer)
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is known only after the authorizer", "use a part of the request");
        }

        return source;
    }

    // REST APIs write `method.request.header.N`, and WebSocket APIs `route.request.header.N`.
    private static string RemoveApiTypePrefix(string name)
    {
        var parts = name.Split('.', 2);
        return parts[0] is "method" or "route" ? parts[1] : name;
    }
}
