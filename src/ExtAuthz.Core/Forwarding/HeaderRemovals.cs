using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Forwarding;

/// <summary>Finds the client's headers that a backend could mistake for the service's own.</summary>
internal sealed class HeaderRemovals
{
    private const int MaxAlwaysRemoved = 33;

    // IIS and some PHP frameworks route by the last two instead of by the path.
    private static readonly string[] BuiltIn =
        [HeaderNames.Route, HeaderNames.Principal, HeaderNames.Scopes, HeaderNames.Invocation, "x-original-url", "x-rewrite-url"];

    // Both hold names with hyphens for other punctuation. The second has only those that some route gives a value.
    private readonly HashSet<string> _managed;
    private readonly HashSet<string> _trustedByBackends;

    // Named even when the check does not show them, since a gateway can be set to hide headers from it.
    private readonly string[] _alwaysRemoved;

    /// <param name="routes">With their header mappings.</param>
    /// <param name="identityTokenHeader">Null without <c>api.identityToken</c>.</param>
    public HeaderRemovals(IReadOnlyList<Route> routes, string? identityTokenHeader)
    {
        string[] own = identityTokenHeader is null ? BuiltIn : [.. BuiltIn, identityTokenHeader];

        // `authorization: null` hides a token from one route's backend. Other routes may still need it.
        var mappings = routes.SelectMany(route => route.Headers)
            .Where(mapping => mapping.Value is not null || mapping.Name != HeaderNames.Authorization)
            .ToList();
        string[] names = [.. own, .. mappings.Select(mapping => mapping.Name).Distinct()];
        var namesWithValues = mappings.Where(mapping => mapping.Value is not null).Select(mapping => mapping.Name);

        _managed = [.. names.Select(HeaderNames.WithHyphens)];
        _trustedByBackends = [.. own.Concat(namesWithValues).Select(HeaderNames.WithHyphens)];
        _alwaysRemoved = [.. names.Take(MaxAlwaysRemoved)];
    }

    /// <summary>Envoy removes after it sets, so a name that is set must not be listed. Setting it drops the client's lines.</summary>
    public List<string> Find(CheckContext context, Route? route, List<Header> set)
    {
        List<string> remove = [];
        foreach (var name in _alwaysRemoved)
        {
            if (!IsSet(set, name) && !IsOwnCredential(context, route, name))
            {
                remove.Add(name);
            }
        }

        if (HidesAuthorization(context, route) && !IsSet(set, HeaderNames.Authorization) && !remove.Contains(HeaderNames.Authorization))
        {
            remove.Add(HeaderNames.Authorization);
        }

        HashSet<string>? listed = null;
        foreach (ref readonly var line in context.Request.Headers.Lines)
        {
            if (!IsManaged(line.Name) || IsSet(set, line.Name) || IsOwnCredential(context, route, line.Name))
            {
                continue;
            }

            listed ??= [.. remove];
            if (listed.Add(line.Name))
            {
                remove.Add(line.Name);
            }
        }

        return remove;
    }

    private static bool HidesAuthorization(CheckContext context, Route? route)
    {
        // Only an HTTP API passes a signature on to the backend.
        var hidesSignature = context.Identity?.Signer is not null && context.ApiType != ApiType.Http;
        return hidesSignature || (route is not null && Maps(route, HeaderNames.Authorization));
    }

    private static bool Maps(Route route, string name)
    {
        foreach (var mapping in route.Headers)
        {
            if (mapping.Name == name)
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsSet(List<Header> set, string name)
    {
        foreach (var header in set)
        {
            if (header.Name == name)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsManaged(string name)
    {
        var plainName = HeaderNames.WithHyphens(name);
        return plainName.StartsWith(HeaderNames.IdentityPrefix, StringComparison.Ordinal) || _managed.Contains(plainName);
    }

    /// <summary>True for the route's own identity source, which its backend may want to read too.</summary>
    private bool IsOwnCredential(CheckContext context, Route? route, string name)
    {
        if (route?.Authorizer is not { } authorizer || !authorizer.CredentialHeaders.Contains(name) || Maps(route, name))
        {
            return false;
        }

        // A backend that gets `authorization` from the service on one route gets only a checked one on the others.
        if (name == HeaderNames.Authorization)
        {
            return context.Identity is not null;
        }

        return !_trustedByBackends.Contains(HeaderNames.WithHyphens(name));
    }
}
