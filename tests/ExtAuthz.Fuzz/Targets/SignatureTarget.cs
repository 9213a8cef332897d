using System.Text;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is a request in HTTP's form. The fuzzer has no secret, so what is accepted must be what the seeds signed.</summary>
internal sealed class SignatureTarget : ITarget
{
    private const string Region = "us-east-1";
    private const string Service = "execute-api";
    private const string Path = "/prod/pets/a%20b";
    private const string Host = "api.example";
    private const string Body = """{"name":"Rex"}""";

    private static readonly SigningPrincipal User = new("arn:aws:iam::123456789012:user/a", "AKIDUSER", "user-secret", null);
    private static readonly SigningPrincipal Role = new("arn:aws:sts::123456789012:assumed-role/r/s", "ASIDROLE", "role-secret", "session");

    private readonly SignatureVerifier _verifier = new([User, Role], Region, maxBodyBytes: 100);

    public IEnumerable<string> Seeds
    {
        get
        {
            var (date, scope) = (SignatureV4.Timestamp(StoppedClock.Now), SignatureV4.Scope(StoppedClock.Now, Region, Service));
            yield return $"POST {Path}?limit=1\nhost:{Host}\nx-amz-date:{date}\ncontent-length:{Body.Length}\n" +
                $"authorization:{SignatureV4.Algorithm} Credential={User.AccessKeyId}/{scope}, SignedHeaders=host;x-amz-date, " +
                $"Signature={Sign(User, "limit=1", ("host", Host), ("x-amz-date", date))}\n\n{Body}";

            var query = $"X-Amz-Algorithm={SignatureV4.Algorithm}&X-Amz-Credential={Uri.EscapeDataString($"{Role.AccessKeyId}/{scope}")}" +
                $"&X-Amz-Date={date}&X-Amz-Expires=60&X-Amz-Security-Token={Role.SessionToken}&X-Amz-SignedHeaders=host&limit=1";
            yield return $"POST {Path}?{query}&X-Amz-Signature={Sign(Role, query, ("host", Host))}\nhost:{Host}\n" +
                $"x-envoy-auth-partial-body:false\nx-amz-content-sha256:{SignatureV4.Hash(Encoding.UTF8.GetBytes(Body))}\n\n{Body}";
        }
    }

    public bool Run(byte[] input)
    {
        if (Encoding.UTF8.GetString(input).Split("\n\n", 2) is not [var head, var body]
            || head.Split('\n') is not [var first, .. var lines]
            || first.Split([' ', '?'], 3) is not [var method, var path, var query])
        {
            return false;
        }

        var headers = RequestHeaders.From(lines.Select(line => line.Split(':', 2)).Select(parts => (parts[0], parts[^1])));
        var request = new SignedRequest(method, path, query, name => headers[name], Encoding.UTF8.GetBytes(body));
        var result = _verifier.Verify(request, StoppedClock.Now);
        Must.Hold(!result.Detail.Contains("-secret") || head.Contains("-secret"), "the detail holds a secret");
        if (result.Principal is null)
        {
            return false;
        }

        // SigV4 itself takes these paths for one. The path guard refuses dot segments before it.
        var samePath = path.Split('/').Any(segment => segment is "." or "..")
            || "/" + string.Join('/', path.Split('/', StringSplitOptions.RemoveEmptyEntries)) == Path;
        var parameters = QueryString.Parse(query).Where(values => !values.Key.StartsWith("X-Amz-", StringComparison.Ordinal));
        Must.Hold(
            method == "POST" && samePath && body == Body && headers["host"]?.Trim(' ', '\t') == Host
                && string.Join('&', parameters.Select(values => $"{values.Key}={string.Join(',', values)}")) == "limit=1",
            "a request that nobody signed was accepted");
        return true;
    }

    private static string Sign(SigningPrincipal principal, string query, params (string Name, string Value)[] headers)
    {
        var canonical = SignatureV4.CanonicalRequest("POST", Path, query, headers, SignatureV4.Hash(Encoding.UTF8.GetBytes(Body)));
        return Convert.ToHexStringLower(SignatureV4.Sign(canonical, principal.SecretAccessKey, StoppedClock.Now, Region, Service));
    }
}
