using System.Text;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// One line is an Authorization header, which must be refused. More lines are a token's header and claims: they are signed, so that
/// the fuzzer gets past the signature, and an allow is held against a second reading of them.
/// </summary>
internal sealed class TokenTarget : ITarget, IDisposable
{
    private readonly TokenSigner _signer = new();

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
            ];
        }
    }

    public bool Run(byte[] input)
    {
        var line = Array.IndexOf(input, (byte)'\n');
        var credential = line < 0 ? input : Encoding.ASCII.GetBytes("Bearer " + _signer.Sign(input.AsSpan(..line), input.AsSpan(line..)));
        Decision Decide() => _signer.Gateway.Decide("GET", "/users/alice", new HeaderLine("authorization", credential));
        var decision = Decide();
        Must.Hold(Decide().Reason == decision.Reason, "the cache changed the verdict");
        if (decision.Outcome is not Forward)
        {
            return false;
        }

        Must.Hold(line >= 0, "a token that the issuer did not sign was allowed");
        var (header, claims) = (JsonNode.Parse(input.AsSpan(..line))!, JsonNode.Parse(input.AsSpan(line..))!);
        var now = StoppedClock.Now.ToUnixTimeSeconds();
        Must.Hold((string?)header["alg"] == "ES256" && (string?)claims["iss"] == TokenSigner.Issuer, "wrong algorithm or issuer");
        Must.Hold((double)claims["exp"]! > now && ((double?)claims["nbf"] ?? 0) <= now, "wrong time");
        Must.Hold(Values(claims["aud"] ?? claims["client_id"]).Contains("api"), "wrong audience");
        Must.Hold(Values(claims["scope"]).Concat(Values(claims["scp"])).Any(scope => scope.Split(' ').Contains("read")), "wrong scope");
        Must.Hold(Values(claims["sub"]).Contains("alice") && !Values(claims["groups"]).Contains("banned"), "a rule did not hold");
        return true;
    }

    public void Dispose() => _signer.Dispose();

    private static IEnumerable<string> Values(JsonNode? claim) => claim is JsonArray list ? list.Select(item => $"{item}") : [$"{claim}"];
}
