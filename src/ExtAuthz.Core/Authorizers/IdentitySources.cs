using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers;

/// <summary>Where a request carries its credentials.</summary>
internal static class IdentitySources
{
    public const int MaxSources = 20;

    public static readonly Variable Authorization = Variables.Parse("request.header.Authorization");

    /// <summary>Takes a list or one comma-separated text, in the spelling of any API type.</summary>
    public static Variable[] Read(Setting setting)
    {
        Variable[] sources =
        [
            .. setting.List(text => text.Split(',', StringSplitOptions.TrimEntries).Select(Parse).ToArray()).SelectMany(each => each),
        ];
        if (sources.Length > MaxSources)
        {
            setting.Error($"there are more than {MaxSources} identity sources", "remove some");
        }

        return sources;
    }

    public static Denial Missing(Variable source) => new(Reason.MissingIdentity, $"the request has no {Describe(source)}");

    /// <summary>The authorizer and the backend might each read another of two credentials.</summary>
    public static Denial Repeated(Variable source) => new(Reason.RepeatedIdentity, $"the request has more than one {Describe(source)}");

    public static bool IsRepeated(Variable source, string value, CheckContext context) => source.Origin switch
    {
        VariableOrigin.Query => context.Query[source.Name].Skip(1).Any(),
        VariableOrigin.Header when source.HeaderName != "cookie" =>
            context.Request.Headers.Find(source.HeaderName, out _) > 1 || RepeatsScheme(value),
        _ => false,
    };

    // Envoy joins two Authorization lines into `Bearer a,Bearer b`.
    private static bool RepeatsScheme(ReadOnlySpan<char> value)
    {
        var scheme = value[..(value.IndexOf(' ') + 1)];
        for (int comma; (comma = value.IndexOf(',')) >= 0;)
        {
            value = value[(comma + 1)..].TrimStart(' ');
            if ((scheme.Length > 0 && value.StartsWith(scheme, StringComparison.OrdinalIgnoreCase))
                || value.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase))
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
        _ => $"value for {SafeText.Quote(source.Text)}",
    };

    private static Variable Parse(string text)
    {
        var name = text.TrimStart('$');
        if (!name.Contains('.'))
        {
            throw new SyntaxException($"{SafeText.Quote(text)} is not an identity source", "write it like `$request.header.Authorization`");
        }

        var source = Variables.Parse(name.Split('.', 2) is ["method" or "route", var rest] ? rest : name);
        return source.NeedsAuthorizer
            ? throw new SyntaxException($"{SafeText.Quote(text)} is known only after the authorizer", "use a part of the request")
            : source;
    }
}
