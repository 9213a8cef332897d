using ExtAuthz.Core.Context;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Cors;

/// <summary>CORS is done here and not in Envoy, so that it works where a mesh owns Envoy's config.</summary>
internal sealed record CorsPolicy(
    string[] Origins, string[] Methods, string[] Headers, string[] ExposeHeaders, bool Credentials, string? MaxAge)
{
    private const string RequestMethod = "access-control-request-method";

    // Joined to the backend's own `vary`; every other header replaces the backend's.
    private static readonly Header Vary = new("vary", "origin", Appends: true);

    /// <summary>True for a preflight that the service answers. It has no credentials, so only a route that names OPTIONS gets it.</summary>
    public static bool IsOwnPreflight(CheckContext context)
    {
        var request = context.Request;
        var hasOwnRoute = context.RouteKey is { Pattern.Method: not PathPattern.Any };
        return request.Method == "OPTIONS"
            && !hasOwnRoute
            && request.Headers["origin"] is not null
            && request.Headers[RequestMethod] is not null;
    }

    /// <summary>The operator's detail on the answer to a preflight.</summary>
    public string DescribePreflight(Request request) =>
        PreflightFault(request) is { } fault ? $"answered without CORS headers: {fault}" : "answered by the service";

    public List<Header> ResponseHeaders(Request request)
    {
        List<Header> headers = [];
        AddTo(headers, request, isPreflight: false);
        return headers;
    }

    public void AddTo(List<Header> headers, Request request, bool isPreflight)
    {
        if (AllowedOrigin(request) is { } origin && !(isPreflight && PreflightFault(request) is not null))
        {
            Add("allow-origin", origin);
            Add("allow-credentials", Credentials ? "true" : null);
            if (isPreflight)
            {
                // With credentials a browser reads `*` as a name, so what it asked for is said back.
                Add("allow-methods", Credentials && Methods.Contains("*") ? request.Headers[RequestMethod] : string.Join(',', Methods));
                Add("allow-headers", string.Join(',', Headers.Contains("*") ? RequestedHeaders(request) : Headers));
                Add("max-age", MaxAge);
            }
            else
            {
                Add("expose-headers", string.Join(',', ExposeHeaders));
            }
        }

        headers.Add(Vary);

        void Add(string name, string? value)
        {
            if (!string.IsNullOrEmpty(value))
            {
                headers.Add(new Header("access-control-" + name, value));
            }
        }
    }

    private string? AllowedOrigin(Request request)
    {
        // It is said back to the client, so it must be one origin in plain characters.
        if (request.Headers["origin"] is not { Length: > 0 and <= 512 } origin
            || origin.AsSpan().ContainsAnyExceptInRange('!', '~')
            || origin.Contains(','))
        {
            return null;
        }

        return Origins.Contains("*") ? "*" : Array.Exists(Origins, allowed => Matches(allowed, origin)) ? origin : null;
    }

    private static bool Matches(string allowed, string origin) => allowed.EndsWith("://*", StringComparison.Ordinal)
        ? origin.StartsWith(allowed[..^1], StringComparison.OrdinalIgnoreCase)
        : origin.Equals(allowed, StringComparison.OrdinalIgnoreCase);

    private string? PreflightFault(Request request)
    {
        var method = request.Headers[RequestMethod] ?? "";
        var methodAllowed = Methods.Length == 0 ? method is "GET" or "HEAD" or "POST" : Methods.Contains("*") || Methods.Contains(method);
        return AllowedOrigin(request) is null ? "the origin is not in allowOrigins"
            : !methodAllowed || !HeaderNames.IsValid(method) ? "the method is not in allowMethods"
            : !Array.TrueForAll(RequestedHeaders(request), IsAllowedHeader) ? "a requested header is not in allowHeaders"
            : null;
    }

    private bool IsAllowedHeader(string name) =>
        HeaderNames.IsValid(name) && (Headers.Contains("*") || Headers.Contains(name));

    private static string[] RequestedHeaders(Request request) => (request.Headers["access-control-request-headers"] ?? "")
        .ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
