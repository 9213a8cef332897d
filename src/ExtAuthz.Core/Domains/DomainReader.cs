using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Domains;

/// <summary>Reads the <c>domains</c> section.</summary>
internal static partial class DomainReader
{
    private const int MaxHostLength = 253;
    private const int MaxBasePathLength = 300;

    public static DomainTable Read(Setting? domains, IReadOnlyList<Stage> stages, IEnumerable<RouteKey> routes)
    {
        var stagesByName = stages.ToDictionary(stage => stage.Name);
        var routesByFirstSegment = domains is null ? [] : ByFirstSegment(routes);
        List<BasePathMapping> mappings = [];
        HashSet<string> hosts = [];
        foreach (var (key, basePaths) in domains?.Entries() ?? [])
        {
            var host = key.Parse(ParseHost);
            if (host is not null && !hosts.Add(host))
            {
                key.Error($"the domain {key.Shown} is a duplicate", "keep one");
            }
            else if (host is not null)
            {
                mappings.AddRange(ReadBasePaths(host, basePaths, stagesByName, routesByFirstSegment));
            }
        }

        return new DomainTable(mappings);
    }

    private static List<BasePathMapping> ReadBasePaths(
        string host, Setting basePaths, Dictionary<string, Stage> stages, Dictionary<string, RouteKey> routesByFirstSegment)
    {
        if (basePaths.Node is not MappingNode { Entries.Count: > 0 })
        {
            basePaths.Error($"the domain {basePaths.QuotedName} has no base paths", "write it like `{/: STAGE}`");
            return [];
        }

        var entries = basePaths.Entries();
        var hasRoot = entries.Exists(entry => entry.Value.Name == "/");
        Dictionary<string, BasePathMapping> mappings = [];
        foreach (var (key, stageName) in entries)
        {
            var basePath = key.Parse(ParseBasePath);
            var stage = stageName.Reference(stages, "stage");
            if (basePath is null || stage is null)
            {
                continue;
            }

            if (!mappings.TryAdd(basePath, new BasePathMapping(host, basePath, stage)))
            {
                key.Error($"the base path {key.Shown} is a duplicate", "keep one");
            }
            else if (hasRoot && routesByFirstSegment.TryGetValue(basePath, out var hidden))
            {
                key.Warn($"the base path {key.Shown} hides `{hidden}` under the base path `/`", "rename the base path or the route");
            }
        }

        return [.. mappings.Values];
    }

    private static Dictionary<string, RouteKey> ByFirstSegment(IEnumerable<RouteKey> routes) => routes
        .Where(route => route.Pattern.Segments.Length > 0 && route.Pattern.Segments[0].Kind == SegmentKind.Literal)
        .DistinctBy(route => route.Pattern.Segments[0].Text)
        .ToDictionary(route => "/" + route.Pattern.Segments[0].Text);

    private static string ParseHost(string text)
    {
        if (text.Length > MaxHostLength || !HostSyntax().IsMatch(text))
        {
            throw new SyntaxException(
                $"{SafeText.Quote(text)} is not a host name",
                "write it like `api.example.com` or `*.example.com`, in ASCII and with no scheme, port or path");
        }

        return text.TrimEnd('.').ToLowerInvariant();
    }

    private static string ParseBasePath(string text)
    {
        var basePath = text.EndsWith('/') ? text[..^1] : text;
        var hasDotSegment = basePath.Split('/').Any(segment => segment is "." or "..");
        if (basePath.Length > MaxBasePathLength + 1 || hasDotSegment || !BasePathSyntax().IsMatch(basePath))
        {
            throw new SyntaxException(
                $"{SafeText.Quote(text)} is not a base path",
                $"write `/` or a path such as `/v2/orders`, with up to {MaxBasePathLength} letters, digits and `$-_.+!'()`");
        }

        return basePath;
    }

    [GeneratedRegex(@"\A(\*\.)?[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+)*\.?\z")]
    private static partial Regex HostSyntax();

    // API Gateway also takes `*`, as a plain character. Here it would more likely be meant as a wildcard.
    [GeneratedRegex(@"\A(/[A-Za-z0-9$_.+!'()-]+)*\z")]
    private static partial Regex BasePathSyntax();
}
