using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.NearMisses;

/// <summary>
/// A function's event has the stage or base path in its path, so the function may remove that before it routes. To the router
/// <c>/Prod/admin</c> is a path of the <c>$default</c> stage, but to such a function it is <c>/admin</c>.
/// </summary>
internal sealed class PrefixNearMisses(IReadOnlyList<Stage> stages, IReadOnlyList<BasePathMapping> mappings)
{
    private readonly string[][] _stages = Split(stages.Select(stage => stage.Prefix));
    private readonly string[][] _basePaths = Split(mappings.Select(mapping => mapping.BasePath));

    /// <summary>The paths that the route's function could be left with, once it has removed a prefix that the router did not see.</summary>
    public IEnumerable<BackendView> FindRemainders(CheckContext context, Route route)
    {
        if (route.Integration is not LambdaIntegration function || route.BackendPath.IsRewritten)
        {
            return [];
        }

        var basePath = context.Domain?.BasePath;
        var stage = context.Stage!.Prefix;
        return function.Format switch
        {
            PayloadFormat.Rest => Remainders(context, route, basePath ?? "", _basePaths),
            PayloadFormat.HttpV1 => Remainders(context, route, basePath ?? stage, [.. _stages, .. _basePaths]),
            PayloadFormat.HttpV2 => Remainders(context, route, stage, _stages),
        };
    }

    private static string[][] Split(IEnumerable<string> prefixes) =>
        [.. prefixes.Where(prefix => prefix.Length > 0).Distinct().Select(prefix => prefix[1..].Split('/'))];

    private static IEnumerable<BackendView> Remainders(CheckContext context, Route route, string ownPrefix, string[][] prefixes)
    {
        // Segments that the route spells out are not the client's choice.
        var fixedSegments = ownPrefix.Count('/') + route.Key.Pattern.Segments.TakeWhile(segment => segment.IsLiteral).Count();
        var longer = Array.FindAll(prefixes, prefix => prefix.Length > fixedSegments);
        if (longer.Length == 0)
        {
            yield break;
        }

        foreach (var view in BackendViews.Of(ownPrefix + context.Path.Raw))
        {
            var segments = view.FoldedSegments();
            foreach (var prefix in longer.Where(prefix => segments.AsSpan().StartsWith(prefix, StringComparer.OrdinalIgnoreCase)))
            {
                yield return view with { Segments = view.Segments[prefix.Length..] };
            }
        }
    }
}
