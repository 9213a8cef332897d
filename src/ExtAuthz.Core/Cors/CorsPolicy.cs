using ExtAuthz.Core.Context;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Cors;

/// <summary>CORS is done here and not in Envoy, so that it works where a mesh owns Envoy's config.</summary>
/// <param name="Origins">In lower case: origins, <c>scheme://*</c> or <c>*</c>.</param>
/// <param name="Methods">In upper case, or <c>*</c>.</param>
/// <param name="Headers">In lower case, or <c>*</c>.</param>
/// <param name="ExposeHeaders">In lower case.</param>
/// <param name="Credentials">Whether browsers may send cookies.</param>
/// <param name="MaxAge">In seconds.</param>
internal sealed record CorsPolicy(
    string[] Origins, string[] Methods, string[] Headers, string[] ExposeHeaders, bool Credentials, string? MaxAge)
{
    private const string RequestMethod = "access-control-request-method";
    private const int MaxOriginLength = 512;

    // Joined to the backend's own `vary`; every other header replaces the backend's.
    private static readonly Header Vary = new("vary", "origin", Appends: true);

    private readonly HashSet<string> _origins = new(Origins, StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _headers = [.. Headers];

    /// <summary>True for a preflight that the service answers. It has no credentials, so only a route that names OPTIONS gets it.</summary>
    public static bool IsOwnPreflight(CheckContext context)
    {
        var hasOwnRoute = context.RouteKey is { Pattern.Method: not PathPattern.Any };
        return IsPreflight(context.Request) && !hasOwnRoute;
    }

    /// <summary>The operator's detail on the answer to a preflight.</summary>
    public string DescribePreflight(Request request) =>
        PreflightFault(request) is { } fault ? $"answered without CORS headers: {fault}" : "answered by the service";

    /// <summary>The CORS headers of any response to this request, whether the service or the backend gives it.</summary>
    public List<Header> ResponseHeaders(Request request)
    {
        List<Header> headers = [];
        var isPreflight = IsPreflight(request);
        if (AllowedOrigin(request) is { } origin && !(isPreflight && PreflightFault(request) is not null))
        {
            Add(headers, "allow-origin", origin);
            Add(headers, "allow-credentials", Credentials ? "true" : null);
            if (isPreflight)
            {
                AddPreflightHeaders(headers, request);
            }
            else
            {
                Add(headers, "expose-headers", string.Join(',', ExposeHeaders));
            }
        }

        headers.Add(Vary);
        return headers;
    }

    private static bool IsPreflight(Request request) =>
        request.Method == "OPTIONS" && request.Headers["origin"] is not null && request.Headers[RequestMethod] is not null;

    private static void Add(List<Header> headers, string name, string? value)
    {
        if (!string.IsNullOrEmpty(value))
        {
            headers.Add(new Header("access-control-" + name, value));
        }
    }

    private static string[] RequestedHeaders(Request request)
    {
        var list = request.Headers["access-control-request-headers"] ?? "";
        return list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }

    // With credentials a browser reads `*` as a name, so what it asked for is echoed.
    private void AddPreflightHeaders(List<Header> headers, Request request)
    {
        var echoesMethod = Credentials && Methods.Contains("*");
        Add(headers, "allow-methods", echoesMethod ? request.Headers[RequestMethod] : string.Join(',', Methods));
        Add(headers, "allow-headers", string.Join(',', _headers.Contains("*") ? RequestedHeaders(request) : Headers));
        Add(headers, "max-age", MaxAge);
    }

    private string? AllowedOrigin(Request request)
    {
        // It is echoed to the client, so it must be one origin in plain characters.
        var origin = request.Headers["origin"] ?? "";
        if (origin.Length is 0 or > MaxOriginLength || origin.AsSpan().ContainsAnyExceptInRange('!', '~') || origin.Contains(','))
        {
            return null;
        }

        if (_origins.Contains("*"))
        {
            return "*";
        }

        var schemeEnd = origin.IndexOf("://", StringComparison.Ordinal);
        var isSchemeAllowed = schemeEnd > 0 && _origins.Contains(origin[..schemeEnd] + "://*");
        return isSchemeAllowed || _origins.Contains(origin) ? origin : null;
    }

    private string? PreflightFault(Request request)
    {
        if (AllowedOrigin(request) is null)
        {
            return "the origin is not in allowOrigins";
        }

        if (!IsAllowedMethod(request.Headers[RequestMethod] ?? ""))
        {
            return "the method is not in allowMethods";
        }

        return Array.TrueForAll(RequestedHeaders(request), IsAllowedHeader) ? null : "a requested header is not in allowHeaders";
    }

    private bool IsAllowedMethod(string method)
    {
        if (Methods.Length == 0)
        {
            return method is "GET" or "HEAD" or "POST";
        }

        return HeaderNames.IsValid(method) && (Methods.Contains("*") || Methods.Contains(method));
    }

    private bool IsAllowedHeader(string name) => HeaderNames.IsValid(name) && (_headers.Contains("*") || _headers.Contains(name));
}
