using System.Net;
using System.Text;
using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using Google.Protobuf;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// A whole check, from Envoy's message to the bytes of the response. The input is that message, or a <see cref="RequestText"/> that
/// is sent in both of Envoy's header encodings. There the word TOKEN stands for a valid token.
/// </summary>
internal sealed class CheckTarget : ITarget
{
    private const string ApiKey = "key-of-a-partner-0123456789";
    private const string Origin = "https://app.example";

    private readonly Gateway _gateway;
    private readonly string _token;

    public CheckTarget()
    {
        using var signer = new TokenSigner();
        _token = signer.Sign(TokenSigner.Header, TokenSigner.Claims);
        _gateway = Sandbox.Build(Sandbox.Load(
            $$$$"""
            api:
              cors: {allowOrigins: ["{{{{Origin}}}}"], allowMethods: [GET], allowHeaders: [authorization], allowCredentials: true}
            integrations:
              web: {url: "https://backend.test/v1"}
              app: {type: lambda, url: "https://function.test/"}
              ping: {type: mock, body: pong}
            authorizers:
              users: {type: jwt, issuer: {{{{TokenSigner.Issuer}}}}, audience: api, jwksFile: keys.json}
            usagePlans: {free: {}}
            apiKeys: {partner: {value: {{{{ApiKey}}}}, usagePlan: free}}
            defaults: {authorizer: none, integration: web, headers: {x-echo: $request.querystring.q}}
            routes:
              GET /users/{id}: {authorizer: users, require: {claim: sub, equals: $request.path.id}}
              POST /function: {authorizer: users, integration: app}
              GET /keyed: {apiKeyRequired: true}
              GET /office: {require: {value: $context.identity.sourceIp, inCidr: 192.0.2.0/24}}
              GET /ping: {integration: ping}
              ANY /open/{proxy+}:
            """,
            signer.KeySet));
    }

    public IEnumerable<string> Seeds =>
    [
        "GET /users/alice?q=a%0Ab api.example 192.0.2.7\nauthorization: Bearer TOKEN\nx-auth-principal: admin\n\n",
        "POST /function api.example ::1\nauthorization: TOKEN\nx-extauthz-invocation: a\ncontent-length: 2\n\n{}",
        $"GET /keyed api.example 192.0.2.7\nx-api-key: {ApiKey}\nx-request-id: 1\n\n",
        "GET /office api.example 192.0.2.7\nx-forwarded-for: 10.0.0.1\nx-http-method-override: POST\n\n",
        $"OPTIONS /users/a api.example ::1\norigin: {Origin}\naccess-control-request-method: GET\naccess-control-request-headers: a\n\n",
        $"GET /ping api.example ::1\norigin: {Origin}\n\n",
        "GET /open/a!b api.example ::1\n:path: /open/a!b\nupgrade: websocket\nconnection: upgrade, x-echo\nx_auth_principal: a\n\n",
    ];

    public IEnumerable<byte[]> BinarySeeds =>
        Seeds.Select((seed, index) => ToMessage(RequestText.Parse(Encoding.UTF8.GetBytes(seed))!, index % 2 == 0).ToByteArray());

    public IEnumerable<string> Words => ["TOKEN", ApiKey, "/users/alice", "\nauthorization: ", "\nx-auth-principal: ", "HEAD", "CONNECT"];

    public bool Run(byte[] input)
    {
        // The tag of the message's one field.
        if (input is [0x0A, ..])
        {
            return TryParse(input) is { } message && Check(message);
        }

        if (RequestText.Parse(Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(input).Replace("TOKEN", _token))) is not { } text)
        {
            return false;
        }

        var isAllowed = Check(ToMessage(text, rawHeaders: true));

        // Only raw headers tell what a `!` in the path stands for.
        var isAllowedAsText = Check(ToMessage(text, rawHeaders: false));
        Must.Hold(isAllowed == isAllowedAsText || text.Target.Contains((byte)'!'), "the encoding of the headers changed the verdict");
        return isAllowed;
    }

    private static CheckRequest? TryParse(byte[] input)
    {
        try
        {
            return CheckRequest.Parser.ParseFrom(input);
        }
        catch (InvalidProtocolBufferException)
        {
            return null;
        }
    }

    private static CheckRequest ToMessage(RequestText text, bool rawHeaders)
    {
        var http = new AttributeContext.Types.HttpRequest
        {
            Method = ByteString.CopyFrom(text.Method),
            Path = ByteString.CopyFrom(text.Target),
            Host = ByteString.CopyFrom(text.Host),
            RawBody = ByteString.CopyFrom(text.Body),
            HeaderMap = rawHeaders ? new RequestHeaderMap() : null,
        };
        foreach (var line in text.Headers)
        {
            var name = ByteString.CopyFromUtf8(line.Name);
            var value = ByteString.CopyFrom(line.Bytes.Span);
            if (rawHeaders)
            {
                http.HeaderMap!.Headers.Add(new RequestHeader { Key = name, RawValue = value });
            }
            else
            {
                http.Headers.Add(new RequestHeader { Key = name, Value = value });
            }
        }

        var source = new AttributeContext.Types.Peer { Address = new() { SocketAddress = new() { Address = text.Peer } } };
        return new CheckRequest { Attributes = new AttributeContext { Source = source, Request = new() { Http = http } } };
    }

    private static void CheckBackendHeaders(Request request, OkHttpResponse allow)
    {
        foreach (var name in new[] { "x-auth-principal", "x-echo" })
        {
            var isReplaced = allow.Headers.Any(option => option.Header.Key == name) || allow.HeadersToRemove.Contains(name);
            Must.Hold(isReplaced || request.Headers[name] is null, $"the client's {name} reaches the backend");
        }
    }

    private bool Check(CheckRequest message)
    {
        if (CheckRequestReader.Read(message, caller: null) is not { } request)
        {
            return false;
        }

        var decision = _gateway.Decide(request);
        var response = CheckResponse.Parser.ParseFrom(CheckResponseBuilder.Build(decision).ToByteArray());
        var headers = response.OkResponse?.ResponseHeadersToAdd ?? response.DeniedResponse.Headers;
        var allowedOrigins = headers.Where(option => option.Header.Key == "access-control-allow-origin");
        Must.Hold(allowedOrigins.All(option => option.Header.Value.Equals(Origin, StringComparison.OrdinalIgnoreCase)), "CORS is open");
        if (response.Status.Code != 0)
        {
            Must.Hold(response.DeniedResponse.Status.Code is >= 200 and <= 599, "a denial has no HTTP status");
            return false;
        }

        Must.Hold(MayPass(request), $"{request.Method} {request.Target} was allowed without its credential");
        CheckBackendHeaders(request, response.OkResponse!);
        return true;
    }

    // Judged by the path that a backend would read, not by the route that the product chose.
    private bool MayPass(Request request)
    {
        var hasToken = request.Headers["authorization"]?.Contains(_token, StringComparison.Ordinal) == true;
        return Uri.UnescapeDataString(request.Path).Split('/', StringSplitOptions.RemoveEmptyEntries) switch
        {
            ["users", "alice"] or ["function"] => hasToken,
            ["keyed"] => request.Headers["x-api-key"]?.Trim() == ApiKey,
            ["office"] => IPNetwork.Parse("192.0.2.0/24").Contains(IPAddress.Parse(request.PeerAddress!)),
            ["open", .. var rest] => !rest.Contains(".."),
            _ => false,
        };
    }
}
