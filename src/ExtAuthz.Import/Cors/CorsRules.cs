using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Cors;

/// <summary>The CORS settings of an API or of one of its paths.</summary>
internal sealed record CorsRules(Element Declaration)
{
    public List<string> AllowOrigins { get; init; } = [];

    public List<string> AllowMethods { get; init; } = [];

    public List<string> AllowHeaders { get; init; } = [];

    public List<string> ExposeHeaders { get; init; } = [];

    public bool AllowCredentials { get; init; }

    public string? MaxAge { get; init; }

    /// <summary>Splits at commas, and removes the quotes that a REST API's constants have.</summary>
    public static List<string>? ReadList(Element? values) => values?.Texts
        .SelectMany(text => text.Split(','))
        .Select(text => text.Trim(' ', '\'', '"', '\n'))
        .Where(text => text.Length > 0)
        .ToList();

    public bool AllowsSameCallersAs(CorsRules other) =>
        AllowOrigins.ToHashSet().SetEquals(other.AllowOrigins) && AllowCredentials == other.AllowCredentials;

    /// <summary>One policy for both paths. It allows only the origins that both allow.</summary>
    public CorsRules Merge(CorsRules other) => this with
    {
        AllowOrigins = IntersectOrigins(AllowOrigins, other.AllowOrigins),
        AllowMethods = [.. AllowMethods.Union(other.AllowMethods)],
        AllowHeaders = [.. AllowHeaders.Union(other.AllowHeaders)],
        ExposeHeaders = [.. ExposeHeaders.Intersect(other.ExposeHeaders)],
        AllowCredentials = AllowCredentials && other.AllowCredentials,
    };

    private static List<string> IntersectOrigins(List<string> first, List<string> second)
    {
        if (first.Contains("*"))
        {
            return second;
        }

        if (second.Contains("*"))
        {
            return first;
        }

        return [.. first.Intersect(second)];
    }
}
