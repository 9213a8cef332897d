using ExtAuthz.Core.Context;
using ExtAuthz.Core.Cors;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Forwarding;

/// <summary>The edits of an allow: the backend gets the path that was authorized, and no identity header that the client wrote.</summary>
internal sealed class ForwardBuilder(IReadOnlyList<Route> routes, CorsPolicy? cors)
{
    /// <summary>With these, a request must still fit Envoy's 96 KB.</summary>
    public const int MaxBytes = 60_000;

    private readonly HeaderRemovals _removals = new(routes);

    public static Denial? CheckSize(Forward forward)
    {
        var bytes = 0;
        foreach (var header in forward.Set)
        {
            bytes += header.Name.Length + header.Value.Length;
        }

        if (bytes > MaxBytes)
        {
            return new Denial(Reason.HeadersTooLarge, $"the headers to set have {bytes} bytes, and the limit is {MaxBytes}");
        }

        return null;
    }

    /// <param name="context">The check.</param>
    /// <param name="route">Null only where shadow mode forwards a request that has none.</param>
    /// <param name="withMappings">False to set no header but the route's key.</param>
    public Forward Build(CheckContext context, Route? route, bool withMappings = true)
    {
        var set = new List<Header>(3 + (route?.Headers.Length ?? 0));
        if (route is not null)
        {
            // Always set, since Envoy routes again only after a header edit.
            set.Add(new Header(HeaderNames.Route, HeaderValues.Encode(route.Key.Text)));
        }

        if (route is not null && withMappings)
        {
            AddIdentityHeaders(set, context, route);
        }

        return new Forward(Target(context), set, _removals.Find(context, route, set), cors?.ResponseHeaders(context.Request) ?? []);
    }

    private static void AddIdentityHeaders(List<Header> set, CheckContext context, Route route)
    {
        AddIfPresent(set, HeaderNames.Principal, context.Identity?.PrincipalHeader);
        AddIfPresent(set, HeaderNames.Scopes, context.Identity?.ScopesHeader);
        foreach (var mapping in route.Headers)
        {
            if (mapping.Value is { } template)
            {
                AddIfPresent(set, mapping.Name, HeaderValues.Encode(template.Read(context)));
            }
        }
    }

    private static void AddIfPresent(List<Header> set, string name, string? value)
    {
        if (value is not null)
        {
            set.Add(new Header(name, value));
        }
    }

    /// <summary>Null when the backend may get the path and query as the client sent them.</summary>
    private static string? Target(CheckContext context)
    {
        var isUnchanged = context.BackendPath == context.WirePath && !context.Request.TargetMayDiffer;
        if (context.RouteKey is null || isUnchanged)
        {
            return null;
        }

        var query = context.Request.Target.AsSpan(context.WirePath.Length);
        return string.Concat(context.BackendPath, query);
    }
}
