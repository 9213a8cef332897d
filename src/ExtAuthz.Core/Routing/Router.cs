using System.Buffers;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Domains;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Routing;

/// <summary>The route that takes a request, and the path for its backend. All are null when no route matches.</summary>
internal readonly record struct RouteMatch(Route? Route, string? BackendPath, Denial? Denial);

/// <summary>The steps of a check that find out where a request is going.</summary>
internal sealed class Router(ApiInfo api, IReadOnlyList<Stage> stages, DomainTable domains, IReadOnlyList<Route> routes)
{
    private const int MaxSimilarRoutes = 5;

    private static readonly SearchValues<char> MethodCharacters = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_");

    private readonly RouteTable _table = new(routes);
    private readonly Route? _connect = routes.FirstOrDefault(route => route.Key == RouteKey.Connect);
    private readonly StageFinder _stages = new(api, stages, domains);

    public Denial? CheckMethodAndPath(CheckContext context)
    {
        var request = context.Request;
        if (request.Method.Length == 0 || request.Method.AsSpan().ContainsAnyExcept(MethodCharacters))
        {
            return new Denial(Reason.BadMethod, $"the method {SafeText.Quote(request.Method)} is not in upper case");
        }

        if (api.PathGuard.Fault(context.WirePath) is { } fault)
        {
            return new Denial(Reason.BadPath, $"the path {fault}");
        }

        // The query may be written into a header, and a fragment could hide part of it from the backend.
        var query = request.Target.AsSpan(context.WirePath.Length);
        if (query.ContainsAnyInRange('\0', ' ') || query.ContainsAny('#', '\x7f'))
        {
            return new Denial(Reason.BadPath, "the query has `#`, a raw space or a control character");
        }

        return null;
    }

    public StageMatch FindStage(CheckContext context)
    {
        // A signature for `/prod/a` is also valid for `//prod/a`, so that must not fall to another stage.
        var path = WithOneLeadingSlash(context.WirePath);
        return _stages.Find(context, path, IsConnect(context.Request));
    }

    /// <summary>No match is not a denial yet, since a CORS preflight needs no route.</summary>
    public RouteMatch FindRoute(CheckContext context)
    {
        var isConnect = context.Path.Segments.Length == 0 && IsConnect(context.Request);
        var route = isConnect ? _connect : _table.Find(context.Request.Method, context.Path);
        if (context.Explanation is { } explanation)
        {
            RouteExplanation.Write(explanation, context, route, _table.Candidates(context.Path));
        }

        if (route is null)
        {
            return default;
        }

        // A greedy value may start with a slash, and URL parsers read `//a/b` as the path `/b` on the host `a`.
        var backendPath = WithOneLeadingSlash(route.BackendPath.For(context.Path));
        if (CheckBackendPath(context, route, backendPath) is { } denial)
        {
            return new RouteMatch(null, null, denial);
        }

        return new RouteMatch(route, backendPath, null);
    }

    public Denial NoRoute(CheckContext context)
    {
        var similar = _table.Candidates(context.Path).Take(MaxSimilarRoutes).Select(route => route.Key.Text).ToList();
        var hint = similar.Count > 0 ? $"; with another method or trailing slash it would match {SafeText.QuoteAll(similar)}" : "";
        return new Denial(Reason.NoRoute, $"no route matches this method and path{hint}");
    }

    private static string WithOneLeadingSlash(string path) =>
        path.StartsWith("//", StringComparison.Ordinal) ? "/" + path.TrimStart('/') : path;

    private Denial? CheckBackendPath(CheckContext context, Route route, string backendPath)
    {
        if (route.BackendPath.IsRewritten && api.PathGuard.Fault(backendPath) is { } fault)
        {
            return new Denial(Reason.BadPath, $"the path that `{route.Key}` would give its backend {fault}");
        }

        if (backendPath != context.WirePath && context.Request.Target.Contains('\uFFFD'))
        {
            return new Denial(Reason.BadPath, "the query has bytes that are not UTF-8, which cannot be kept when the path is rewritten");
        }

        return null;
    }

    private bool IsConnect(Request request) =>
        _connect is not null
        && request.Method == "GET"
        && request.Headers.Lists("upgrade", "websocket")
        && request.Headers.Lists("connection", "upgrade");
}
