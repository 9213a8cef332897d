using System.Text;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is a request's target, with no credential. No backend, however lenient, may read what it gets as /admin.</summary>
internal sealed class PathTarget : ITarget
{
    private readonly Gateway[] _gateways =
    [
        .. from type in new[] { "http", "rest" }
           from lenient in new[] { "false", "true" }
           select Sandbox.Build(Sandbox.Load($$$"""
               api: {type: {{{type}}}, allowEncodedSlashes: {{{lenient}}}, allowSemicolons: {{{lenient}}}}
               stages: {$default: {}, prod: {}}
               authorizers:
                 aws: {type: iam, principals: [{arn: "arn:aws:iam::000000000000:user/a", accessKeyId: AKIDEXAMPLE, secretAccessKey: s}]}
               routes:
                 GET /admin: {authorizer: aws}
                 GET /admin/{proxy+}: {authorizer: aws}
                 GET /{name}: {authorizer: none}
                 GET /items/{id}/: {authorizer: none}
                 GET /files/{folder}/{rest+}: {authorizer: none, path: "/{folder}/{rest}"}
                 ANY /v1/{proxy+}: {authorizer: none, path: "/{proxy}"}
                 ANY /{proxy+}: {authorizer: none}
               """)),
    ];

    public IEnumerable<string> Seeds =>
        ["/admin", "/prod/admin/users?a=1", "/v1/admix/", "/files/a%20b/c?x", "/%2561dminx", "//x;y/%2Fz/.a/%C3%A9", "/prod/v1/%61dmin"];

    public bool Run(byte[] input)
    {
        var target = Encoding.UTF8.GetString(input);
        var accepted = false;
        foreach (var gateway in _gateways)
        {
            if (gateway.Decide("GET", target).Outcome is Forward forward)
            {
                var path = (forward.Target ?? target).Split('?')[0];
                Must.Hold(path is ['/', ..] && !path.Contains('#'), $"the backend would get {path}");
                Must.Hold(!Readings(path).Any(segments => segments is ["ADMIN", ..]), $"{gateway.Config.Api.PathGuard} lets {path} by");
                accepted = true;
            }
        }

        return accepted;
    }

    // Backends differ on whether they decode twice, drop a segment's parameters, and decode before they split.
    private static IEnumerable<List<string>> Readings(string path) =>
        from passed in new[] { path, Uri.UnescapeDataString(path) }
        from kept in new[] { passed, string.Join('/', passed.Split('/').Select(segment => segment.Split(';')[0])) }
        where passed == path || !path.Contains(';')
        from segments in new[] { kept.Split('/').Select(Uri.UnescapeDataString), Uri.UnescapeDataString(kept).Split('/', '\\') }
        select Resolve(segments);

    private static List<string> Resolve(IEnumerable<string> segments)
    {
        List<string> resolved = [];
        foreach (var segment in segments.Where(segment => segment is not ("" or ".")))
        {
            resolved = segment == ".." ? [.. resolved.SkipLast(1)] : [.. resolved, segment.ToUpperInvariant()];
        }

        return resolved;
    }
}
