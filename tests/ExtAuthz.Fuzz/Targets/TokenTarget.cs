using System.Text;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// An input of one line is tried as every kind of identity source, alone and around a valid token. An input of more lines is a
/// token's header and claims: they are signed, so that the fuzzer gets past the signature, and an allow is checked by a second parser.
/// </summary>
internal sealed class TokenTarget : ITarget, IDisposable
{
    private const string UserPath = "/users/alice";

    private readonly TokenSigner _signer = new();
    private readonly string _paddedToken;

    public TokenTarget() => _paddedToken = _signer.Sign(TokenSigner.Header, TokenSigner.Claims, withPadding: true);

    public IEnumerable<string> Seeds
    {
        get
        {
            using var stranger = new TokenSigner();
            var text = Encoding.UTF8.GetString([.. TokenSigner.Header, (byte)'\n', .. TokenSigner.Claims]);
            return
            [
                text,
                text.Replace("\"aud\":[\"api\"]", "\"client_id\":\"api\"").Replace("\"scope\":\"read write\"", "\"scp\":[\"read\"]"),
                "Bearer " + stranger.Sign(TokenSigner.Header, TokenSigner.Claims),
                "chat.v1, bearer, " + stranger.Sign(TokenSigner.Header, TokenSigner.Claims, withPadding: true),
                "a=\"b\"; session=Bearer%20" + stranger.Sign(TokenSigner.Header, TokenSigner.Claims),
                "==",
            ];
        }
    }

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz.Core/Authorizers/Jwt", "src/ExtAuthz.Core/Authorizers/Bearer");

    public bool Run(byte[] input)
    {
        var lineEnd = Array.IndexOf(input, (byte)'\n');
        return lineEnd < 0 ? RunUnsigned(input) : RunSigned(input[..lineEnd], input[lineEnd..]);
    }

    public void Dispose() => _signer.Dispose();

    private static void CheckAllowedToken(JsonNode header, JsonNode claims)
    {
        var now = StoppedClock.Now.ToUnixTimeSeconds();
        Must.Hold((string?)header["alg"] == "ES256" && (string?)claims["iss"] == TokenSigner.Issuer, "wrong algorithm or issuer");
        Must.Hold((double)claims["exp"]! > now && ((double?)claims["nbf"] ?? 0) <= now, "wrong time");
        Must.Hold(Json.Texts(claims["aud"] ?? claims["client_id"]).Contains("api"), "wrong audience");
        var scopes = Json.Texts(claims["scope"]).Concat(Json.Texts(claims["scp"]));
        Must.Hold(scopes.Any(scope => scope.Split(' ').Contains("read")), "wrong scope");
        Must.Hold(Json.Texts(claims["sub"]).Contains("alice") && !Json.Texts(claims["groups"]).Contains("banned"), "a rule did not hold");
    }

    private bool RunUnsigned(byte[] value)
    {
        const string Forged = "a token that the issuer did not sign was allowed";
        Must.Hold(!IsAllowed(UserPath, "authorization", value), Forged);
        Must.Hold(!IsAllowed("/cookie", "cookie", value), Forged);
        Must.Hold(!IsAllowed("/sec-websocket-protocol", "sec-websocket-protocol", value), Forged);

        var token = Encoding.ASCII.GetBytes(_paddedToken.TrimEnd('='));
        var isValidEnding = Encoding.Latin1.GetString(value).TrimEnd(' ') is "" or "==";
        Must.Hold(IsAllowed(UserPath, "authorization", [.. token, .. value]) == isValidEnding, "a token's ending was misjudged");

        byte[] secondToken = [.. value, .. ", e30.eyJzdWIiOiJhZG1pbiJ9., "u8, .. token];
        Must.Hold(!IsAllowed("/sec-websocket-protocol", "sec-websocket-protocol", secondToken), "a second token was overlooked");
        return false;
    }

    private bool RunSigned(byte[] header, byte[] claims)
    {
        var isAllowed = IsAllowed(UserPath, "authorization", Encoding.ASCII.GetBytes(_signer.Sign(header, claims)));
        var padded = Encoding.ASCII.GetBytes(_signer.Sign(header, claims, withPadding: true));
        Must.Hold(IsAllowed(UserPath, "authorization", padded) == isAllowed, "padding changed the verdict");
        if (isAllowed)
        {
            CheckAllowedToken(Json.ReadObject(header), Json.ReadObject(claims));
        }

        return isAllowed;
    }

    private bool IsAllowed(string path, string headerName, byte[] value)
    {
        var first = _signer.Gateway.Decide("GET", path, new HeaderLine(headerName, value));
        var second = _signer.Gateway.Decide("GET", path, new HeaderLine(headerName, value));
        Must.Hold(first.Reason == second.Reason, "the cache changed the verdict");
        return first.Outcome is Forward;
    }
}
