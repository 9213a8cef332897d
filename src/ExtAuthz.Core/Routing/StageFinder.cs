using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Domains;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Routing;

/// <summary>The stage of a request, and the rest of its path. A denial may still come with its stage.</summary>
internal readonly record struct StageMatch(Stage? Stage, RequestPath? Path, Denial? Denial)
{
    /// <summary>Set on a custom domain.</summary>
    public BasePathMapping? Domain { get; init; }
}

/// <summary>Finds a request's stage: on a custom domain by its base path, and on any other host by its first segment.</summary>
internal sealed class StageFinder(ApiInfo api, IReadOnlyList<Stage> stages, DomainTable domains)
{
    private const int MaxBasePathsShown = 20;

    private readonly Stage? _defaultStage = stages.FirstOrDefault(stage => stage.Name == Stage.DefaultName);

    private readonly Dictionary<string, Stage>.AlternateLookup<ReadOnlySpan<char>> _namedStages = stages
        .Where(stage => stage.Name != Stage.DefaultName)
        .ToDictionary(stage => stage.Name, StringComparer.Ordinal)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    /// <param name="context">The check.</param>
    /// <param name="path">The request's path, with one leading slash.</param>
    /// <param name="isConnect">True for a handshake that <c>$connect</c> may take, which needs no slash after its stage.</param>
    public StageMatch Find(CheckContext context, string path, bool isConnect)
    {
        if (domains.Find(context.Request.Host) is { } domain)
        {
            return FindOnDomain(context, domain, path, isConnect);
        }

        if (api.DisableExecuteApiEndpoint)
        {
            var host = SafeText.Quote(context.Request.Host);
            return Denied(Reason.UnknownHost, $"the host {host} is not among `domains`, and api.disableExecuteApiEndpoint is set");
        }

        var stage = _namedStages.TryGetValue(FirstSegment(path), out var named) ? named : _defaultStage;
        if (stage is null)
        {
            var names = SafeText.QuoteAll(stages.Select(known => known.Name));
            return Denied(Reason.NoStage, $"the path starts with none of the stages {names}, and there is no $default stage");
        }

        context.Explanation?.Add("stage", stage.Name);
        return WithRest(stage, stage.Prefix, path[stage.Prefix.Length..], isConnect);
    }

    private static StageMatch Denied(Reason reason, string detail) => new(null, null, new Denial(reason, detail));

    private static ReadOnlySpan<char> FirstSegment(string path)
    {
        var rest = path.AsSpan(1);
        var slash = rest.IndexOf('/');
        return slash < 0 ? rest : rest[..slash];
    }

    private StageMatch FindOnDomain(CheckContext context, CustomDomain domain, string path, bool isConnect)
    {
        if (domain.Match(path) is not var (mapping, rest))
        {
            var basePaths = SafeText.QuoteAll(domain.BasePaths.Take(MaxBasePathsShown));
            return Denied(Reason.NoBasePath, $"the path starts with none of the base paths {basePaths} of `{domain.Host}`");
        }

        context.Explanation?.Add("stage", $"{mapping.Stage.Name}, by the base path {mapping.Key} of {domain.Host}");
        return WithRest(mapping.Stage, mapping.BasePath, rest, isConnect) with { Domain = mapping };
    }

    private StageMatch WithRest(Stage stage, string prefix, string rest, bool isConnect)
    {
        if (rest.Length == 0 && api.Type.Slashes.CountsFinalSlash && !isConnect)
        {
            var detail = $"the path is the bare name of a stage or base path; its root is `{prefix}/`";
            return new StageMatch(stage, null, new Denial(Reason.NoRoute, detail));
        }

        return new StageMatch(stage, RequestPath.Parse(rest.Length == 0 ? "/" : rest, api.Type.Slashes), null);
    }
}
