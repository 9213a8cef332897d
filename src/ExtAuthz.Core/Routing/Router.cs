using System.Buffers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Routing;

/// <summary>The stages of a check that find out where a request is going.</summary>
internal sealed class Router(ApiConfig config)
{
    private static readonly SearchValues<char> MethodCharacters = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");

    private readonly RouteTable _table = new(config.Routes);
    private readonly Route? _connect = config.Routes.FirstOrDefault(route => route.Key == RouteKey.Connect);
    private readonly Stage? _defaultStage = config.Stages.FirstOrDefault(stage => stage.Name == Stage.DefaultName);
    private readonly Dictionary<string, Stage>.AlternateLookup<ReadOnlySpan<char>> _stages = config.Stages
        .Where(stage => stage.Name != Stage.DefaultName)
        .ToDictionary(stage => stage.Name, StringComparer.Ordinal)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    public Refusal? CheckMethodAndPath(Check check)
    {
        var request = check.Request;
        if (request.Method.Length == 0 || request.Method.AsSpan().ContainsAnyExcept(MethodCharacters))
        {
            return new Refusal(Reason.BadMethod, $"the method {SafeText.Quote(request.Method)} is not in upper case");
        }

        if (config.Api.PathGuard.Fault(check.WirePath) is { } fault)
        {
            return new Refusal(Reason.BadPath, $"the path {fault}");
        }

        // The query may be written into a header, and a fragment could hide part of it from the backend.
        var query = request.Target.AsSpan(check.WirePath.Length);
        return query.ContainsAnyInRange('\0', ' ') || query.ContainsAny('#', '\x7f')
            ? new Refusal(Reason.BadPath, "the query has `#`, a raw space or a control character")
            : null;
    }

    public Refusal? FindStage(Check check)
    {
        // A signature for `/prod/a` also fits `//prod/a`, which therefore must not fall to another stage.
        var path = WithOneFirstSlash(check.WirePath);
        var first = path.AsSpan(1, path.IndexOf('/', 1) is > 0 and var end ? end - 1 : path.Length - 1);
        if ((_stages.TryGetValue(first, out var named) ? named : _defaultStage) is not { } stage)
        {
            var stages = SafeText.QuoteAll(config.Stages.Select(known => known.Name));
            return new Refusal(Reason.NoStage, $"the path starts with none of the stages {stages}, and there is no $default stage");
        }

        check.Stage = stage;
        check.Explanation?.Add("stage", stage.Name);
        var rest = path[stage.Prefix.Length..];
        if (rest.Length == 0 && config.Api.Type.Slashes.CountsFinalSlash && !IsConnect(check))
        {
            return new Refusal(Reason.NoRoute, $"the path is the bare name of a stage; its root is `{stage.Prefix}/`");
        }

        check.Path = RequestPath.Parse(rest.Length == 0 ? "/" : rest, config.Api.Type.Slashes);
        return null;
    }

    /// <summary>Leaves the route unset when none matches: a CORS preflight needs none.</summary>
    public Refusal? FindRoute(Check check)
    {
        var route = check.Path.Segments.Length == 0 && IsConnect(check) ? _connect : _table.Find(check.Request.Method, check.Path);
        if (check.Explanation is { } explanation)
        {
            RouteExplanation.Write(explanation, check, route, _table.Near(check.Path));
        }

        if (route is null)
        {
            return null;
        }

        // A greedy value may start with a slash, and URL parsers read `//a/b` as the path `/b` on the host `a`.
        var path = WithOneFirstSlash(route.BackendPath.For(check.Path));
        if (route.BackendPath.IsRewritten && config.Api.PathGuard.Fault(path) is { } fault)
        {
            return new Refusal(Reason.BadPath, $"the path that `{route.Key}` would give its backend {fault}");
        }

        if (path != check.WirePath && check.Request.Target.Contains('\uFFFD'))
        {
            return new Refusal(Reason.BadPath, "the query has bytes that are not UTF-8, which cannot be kept when the path is rewritten");
        }

        (check.Route, check.BackendPath) = (route, path);
        return null;
    }

    public Refusal? RequireRoute(Check check)
    {
        if (check.Route is not null)
        {
            return null;
        }

        var near = _table.Near(check.Path).Take(5).Select(route => route.Key.Text).ToList();
        var hint = near.Count > 0 ? $"; but for the method or a final `/` it would fit {SafeText.QuoteAll(near)}" : "";
        return new Refusal(Reason.NoRoute, $"no route takes this method and path{hint}");
    }

    private static string WithOneFirstSlash(string path) => path is ['/', '/', ..] ? "/" + path.TrimStart('/') : path;

    private bool IsConnect(Check check) => _connect is not null && check.Request.Method == "GET"
        && check.Request.Headers.Lists("upgrade", "websocket") && check.Request.Headers.Lists("connection", "upgrade");
}
