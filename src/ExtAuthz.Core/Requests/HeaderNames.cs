using System.Buffers;

namespace ExtAuthz.Core.Requests;

internal static class HeaderNames
{
    public const string Authorization = "authorization";
    public const string IdentityPrefix = "x-auth-";
    public const string IdentityToken = "x-auth-jwt";
    public const string Route = "x-auth-route";
    public const string Principal = "x-auth-principal";
    public const string Scopes = "x-auth-scopes";
    public const string Invocation = "x-auth-invocation";

    private static readonly SearchValues<char> Token =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!#$%&'*+-.^_`|~");

    private static readonly SearchValues<char> Punctuation = SearchValues.Create("!#$%&'*+.^_`|~");

    private static readonly string[] ReservedPrefixes = ["access-control-", "apigw-", "x-amz-", "x-amzn-", "x-envoy-"];

    // API Gateway's list, then Envoy's and our own.
    private static readonly HashSet<string> Reserved =
    [
        "authorization", "connection", "content-encoding", "content-length", "content-location", "forwarded", "keep-alive", "origin",
        "proxy-authenticate", "proxy-authorization", "te", "trailers", "transfer-encoding", "upgrade", "via", "x-forwarded-for",
        "x-forwarded-host", "x-forwarded-proto", "host", "x-original-url", "x-rewrite-url", Route, Principal, Scopes,
    ];

    public static bool IsValid(string name) => name.Length is > 0 and <= 256 && !name.AsSpan().ContainsAnyExcept(Token);

    /// <summary>Whether API Gateway, Envoy or the service reserves the name, in any case and with underscores for hyphens.</summary>
    public static bool IsReserved(string name)
    {
        var plain = WithHyphens(name.ToLowerInvariant());
        return Reserved.Contains(plain) || Array.Exists(ReservedPrefixes, prefix => plain.StartsWith(prefix, StringComparison.Ordinal));
    }

    /// <summary>CGI-style backends cannot tell <c>x_user</c> from <c>x-user</c>, and some read any punctuation so.</summary>
    public static string WithHyphens(string name) => name.AsSpan().ContainsAny(Punctuation)
        ? string.Create(name.Length, name, (plain, source) => source.AsSpan().ReplaceAny(plain, Punctuation, '-'))
        : name;
}
