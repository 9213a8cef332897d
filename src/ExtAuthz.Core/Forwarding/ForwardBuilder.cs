using System.Text;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Cors;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.IdentityTokens;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Forwarding;

/// <summary>The edits of an allow: the backend gets the path that was authorized, and no identity header that the client wrote.</summary>
internal sealed class ForwardBuilder(IReadOnlyList<Route> routes, CorsPolicy? cors, IdentityTokenSettings? identityToken)
{
    /// <summary>With these, a request must still fit Envoy's 96 KB.</summary>
    public const int MaxBytes = 60_000;

    private readonly HeaderRemovals _removals = new(routes, identityToken?.Header);
    private readonly IdentityTokenSigner? _signer = identityToken is null ? null : new(identityToken);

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

    public Forward BuildAllow(CheckContext context, Route route)
    {
        var set = RouteHeaders(context, route, withMappings: true);
        if (_signer is not null && context.Identity is { } identity)
        {
            set.Add(_signer.HeaderFor(context, identity, audience: route.Integration?.Name ?? context.Api.Id));
        }

        return Build(context, route, set);
    }

    /// <summary>For a denial that shadow mode lifts. It has no identity token, since a backend may take that for an allow.</summary>
    /// <param name="context">The check.</param>
    /// <param name="route">Null if the request has none.</param>
    /// <param name="withMappings">False to set no header but the route's key.</param>
    public Forward BuildShadowed(CheckContext context, Route? route, bool withMappings) =>
        Build(context, route, route is null ? [] : RouteHeaders(context, route, withMappings));

    private static List<Header> RouteHeaders(CheckContext context, Route route, bool withMappings)
    {
        // The route's key is always set, since Envoy routes again only after a header edit.
        var set = new List<Header>(4 + route.Headers.Length) { new(HeaderNames.Route, HeaderValues.Encode(route.Key.Text)) };
        if (withMappings)
        {
            AddIdentityHeaders(set, context, route);
        }

        return set;
    }

    private Forward Build(CheckContext context, Route? route, List<Header> set) =>
        new(Target(context, route), set, _removals.Find(context, route, set), cors?.ResponseHeaders(context.Request) ?? []);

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
    private static string? Target(CheckContext context, Route? route)
    {
        // The bridge's web server would reject such a query. The function gets it from the check.
        if (route?.Integration is LambdaIntegration && !Ascii.IsValid(context.Request.Target))
        {
            return context.BackendPath;
        }

        var isUnchanged = context.BackendPath == context.WirePath && !context.Request.TargetMayDiffer;
        if (context.RouteKey is null || isUnchanged)
        {
            return null;
        }

        var query = context.Request.Target.AsSpan(context.WirePath.Length);
        return string.Concat(context.BackendPath, query);
    }
}
