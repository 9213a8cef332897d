using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Cors;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Forwarding;

/// <summary>The edits of an allow: the backend gets the path that was authorized, and no identity header that the client wrote.</summary>
internal sealed class ForwardBuilder
{
    /// <summary>With these, a request must still fit Envoy's 96 KB.</summary>
    public const int MaxBytes = 60_000;

    private const int MaxAlwaysRemoved = 32;

    private readonly CorsPolicy? _cors;
    private readonly HashSet<string> _managed;
    private readonly string[] _alwaysRemoved;

    public ForwardBuilder(IReadOnlyList<Route> routes, CorsPolicy? cors)
    {
        _cors = cors;

        // IIS and some PHP frameworks route by the last two instead of by the path.
        string[] names =
        [
            HeaderNames.Route, HeaderNames.Principal, HeaderNames.Scopes, "x-original-url", "x-rewrite-url",
            .. routes.SelectMany(route => route.Headers).Select(mapping => mapping.Name).Distinct(),
        ];
        _managed = [.. names.Select(HeaderNames.WithHyphens)];

        // Named even when the check does not show them, since a gateway can be set to hide headers from it.
        _alwaysRemoved = [.. names.Take(MaxAlwaysRemoved)];
    }

    public Forward Build(CheckContext context, Route? route, bool withMappings = true)
    {
        var set = new List<Header>(3 + (route?.Headers.Length ?? 0));
        if (route is not null)
        {
            // Always set, since Envoy routes again only after a header edit.
            Add(set, HeaderNames.Route, HeaderValues.Encode(route.Key.Text));
            if (withMappings)
            {
                Add(set, HeaderNames.Principal, context.Identity?.PrincipalHeader);
                Add(set, HeaderNames.Scopes, context.Identity?.ScopesHeader);
                foreach (var mapping in route.Headers)
                {
                    Add(set, mapping.Name, mapping.Value is null ? null : HeaderValues.Encode(mapping.Value.Read(context)));
                }
            }
        }

        return new Forward(Target(context), set, Removals(context, set), _cors?.ResponseHeaders(context.Request) ?? []);
    }

    public static Denial? CheckSize(Forward forward)
    {
        var bytes = 0;
        foreach (var header in forward.Set)
        {
            bytes += header.Name.Length + header.Value.Length;
        }

        return bytes > MaxBytes
            ? new Denial(Reason.HeadersTooLarge, $"the headers to set have {bytes} bytes, and the limit is {MaxBytes}")
            : null;
    }

    private static void Add(List<Header> set, string name, string? value)
    {
        if (value is not null)
        {
            set.Add(new Header(name, value));
        }
    }

    private static string? Target(CheckContext context) =>
        context.RouteKey is not null && (context.BackendPath != context.WirePath || context.Request.TargetMayDiffer)
            ? string.Concat(context.BackendPath, context.Request.Target.AsSpan(context.WirePath.Length))
            : null;

    // Envoy removes after it sets, so a name that is set must not be listed. Setting it already drops the client's lines.
    private List<string> Removals(CheckContext context, List<Header> set)
    {
        List<string> remove = [];
        foreach (var name in _alwaysRemoved)
        {
            if (!IsSet(set, name))
            {
                remove.Add(name);
            }
        }

        // Only an HTTP API passes a signature on to the backend.
        if (context.Identity?.Signer is not null && context.ApiType != ApiType.Http)
        {
            remove.Add("authorization");
        }

        HashSet<string>? listed = null;
        foreach (ref readonly var line in context.Request.Headers.Lines)
        {
            var plain = HeaderNames.WithHyphens(line.Name);
            if ((plain.StartsWith(HeaderNames.IdentityPrefix, StringComparison.Ordinal) || _managed.Contains(plain))
                && !IsSet(set, line.Name) && (listed ??= [.. remove]).Add(line.Name))
            {
                remove.Add(line.Name);
            }
        }

        return remove;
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
}
