using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ExtAuthz.Demo.Hosting;
using ExtAuthz.Demo.Issuer;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.Demo.Pool;

/// <summary>Runs in place of a call to the admin API. <paramref name="perform"/> makes the call, and returns its answer.</summary>
internal delegate Task PoolInterceptor(HttpContext http, string operation, JsonObject request, Func<JsonObject> perform);

/// <summary>A stand-in for a Cognito user pool on loopback: the portal's admin calls, the token endpoint and the keys.</summary>
internal sealed partial class LocalPool(string id) : IAsyncDisposable
{
    private const int TokenSeconds = 3600;

    private static readonly SigningKey Key = new();

    private LoopbackServer _server = null!;

    public string Url => _server.Url;

    public PoolStore Store { get; } = new(id);

    /// <summary>Tests replace it, to count calls and to simulate faults.</summary>
    public PoolInterceptor Interceptor { get; set; } = (http, _, _, perform) => Answer(http, 200, perform());

    private string Region => id.Split('_')[0];

    public static async Task<LocalPool> Start(string id)
    {
        var pool = new LocalPool(id);
        pool._server = await LoopbackServer.Start(pool.Handle);
        return pool;
    }

    public static Task Answer(HttpContext http, int status, JsonObject body)
    {
        http.Response.StatusCode = status;
        http.Response.ContentType = "application/x-amz-json-1.1";
        return http.Response.WriteAsync(body.ToJsonString());
    }

    public static Task Fail(HttpContext http, int status, string code, string message) =>
        Answer(http, status, new JsonObject { ["__type"] = code, ["message"] = message });

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [GeneratedRegex(
        @"\AAWS4-HMAC-SHA256 Credential=\w+/\d{8}/(?<region>[\w-]+)/cognito-idp/aws4_request, "
        + @"SignedHeaders=[\w;-]*x-amz-target, Signature=[0-9a-f]{64}\z")]
    private static partial Regex SignatureHeader();

    private static (string Id, string Secret)? ReadBasicCredentials(HttpRequest request)
    {
        var bytes = new byte[512];
        if (!AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header)
            || header.Scheme != "Basic"
            || !Convert.TryFromBase64String(header.Parameter ?? "", bytes, out var length))
        {
            return null;
        }

        return Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2) is [var user, var password] ? (user, password) : null;
    }

    private Task Handle(HttpContext http) => http.Request.Path.Value switch
    {
        "/" when HttpMethods.IsPost(http.Request.Method) => CallAdminApi(http),
        "/oauth2/token" when http.Request.HasFormContentType => IssueToken(http),
        "/jwks.json" => http.Reply(200, new { keys = new[] { Key.PublicJwk() } }),
        _ => http.Reply(404, new { error = "not_found" }),
    };

    // Checks that there is a signature for this service and region, but not whose it is.
    private async Task CallAdminApi(HttpContext http)
    {
        if (SignatureHeader().Match(http.Request.Headers.Authorization.ToString()).Groups["region"].Value != Region)
        {
            await Fail(http, 400, "IncompleteSignatureException", "The request has no signature for cognito-idp in this region.");
            return;
        }

        var operation = http.Request.Headers["x-amz-target"].ToString().Replace("AWSCognitoIdentityProviderService.", "");
        var request = (await JsonNode.ParseAsync(http.Request.Body))!.AsObject();
        try
        {
            await Interceptor(http, operation, request, () => Store.Perform(operation, request));
        }
        catch (PoolException error)
        {
            await Fail(http, 400, error.Code, error.Message);
        }
    }

    private async Task IssueToken(HttpContext http)
    {
        var form = await http.Request.ReadFormAsync();
        var (clientId, secret) = ReadBasicCredentials(http.Request) ?? (form["client_id"].ToString(), form["client_secret"].ToString());
        if (form["grant_type"] != "client_credentials")
        {
            await http.Reply(400, new { error = "unsupported_grant_type" });
            return;
        }

        if (Store.ScopesOf(clientId, secret) is not { } allowed)
        {
            await http.Reply(400, new { error = "invalid_client" });
            return;
        }

        var requested = form["scope"].ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var scopes = requested.Length == 0 ? allowed : [.. allowed.Intersect(requested)];
        if (scopes.Count == 0)
        {
            await http.Reply(400, new { error = "invalid_scope" });
            return;
        }

        await http.Reply(200, new { access_token = SignToken(clientId, scopes), expires_in = TokenSeconds, token_type = "Bearer" });
    }

    private string SignToken(string clientId, List<string> scopes)
    {
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        var claims = new JsonObject
        {
            ["iss"] = $"https://cognito-idp.{Region}.amazonaws.com/{id}",
            ["sub"] = clientId,
            ["client_id"] = clientId,
            ["token_use"] = "access",
            ["scope"] = string.Join(' ', scopes),
            ["iat"] = now,
            ["exp"] = now + TokenSeconds,
            ["jti"] = Guid.NewGuid().ToString(),
        };
        return Key.Sign(claims.ToJsonString());
    }
}
