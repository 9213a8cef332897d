using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace ExtAuthz.Benchmarks.Traffic;

internal enum Algorithm
{
    RS256,
    ES256,
}

internal sealed record Caller(string Subject, string Token);

/// <summary>Signs access tokens with the claims, and so the size, of Cognito's. Each one is for a new user.</summary>
internal sealed class Issuer : IDisposable
{
    public const string PoolId = "eu-west-1_AbCdEf123";
    public const string ClientId = "3n4b5urk1ft4fl3mg5e62d9ado";
    public const string RequiredScope = "books/read";
    public const string Scopes = "aws.cognito.signin.user.admin openid profile email " + RequiredScope;

    /// <summary>As long as a pool's own, but on loopback. Nothing fetches it: every server is told where the keys are.</summary>
    public const string Url = "https://127.0.0.1/cognito-idp/eu-west-1/pools/" + PoolId;

    private readonly RSA _rsa = RSA.Create(2048);
    private readonly ECDsa _ecdsa = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    public Issuer()
    {
        var (r, e) = (_rsa.ExportParameters(false), _ecdsa.ExportParameters(false).Q);
        KeySet = $$"""
            {"keys":[
              {"kty":"RSA","alg":"RS256","use":"sig","kid":"{{KeyId(Algorithm.RS256)}}",
               "n":"{{Base64Url.EncodeToString(r.Modulus)}}","e":"{{Base64Url.EncodeToString(r.Exponent)}}"},
              {"kty":"EC","alg":"ES256","use":"sig","kid":"{{KeyId(Algorithm.ES256)}}","crv":"P-256",
               "x":"{{Base64Url.EncodeToString(e.X)}}","y":"{{Base64Url.EncodeToString(e.Y)}}"}]}
            """;
    }

    public string KeySet { get; }

    public Caller NewCaller(
        Algorithm algorithm = Algorithm.RS256, string scopes = Scopes, bool expired = false, int lifetimeSeconds = 86_400)
    {
        var subject = Guid.NewGuid().ToString();
        var issued = DateTimeOffset.UtcNow.AddHours(expired ? -25 : 0).ToUnixTimeSeconds();
        var header = $$"""{"kid":"{{KeyId(algorithm)}}","alg":"{{algorithm}}"}""";
        var claims = $$"""
            {"sub":"{{subject}}","cognito:groups":["Readers","Premium"],"iss":"{{Url}}","version":2,"client_id":"{{ClientId}}",
            "origin_jti":"{{Guid.NewGuid()}}","event_id":"{{Guid.NewGuid()}}","token_use":"access","scope":"{{scopes}}",
            "auth_time":{{issued}},"exp":{{issued + lifetimeSeconds}},"iat":{{issued}},"jti":"{{Guid.NewGuid()}}","username":"{{subject}}"}
            """.ReplaceLineEndings("");
        var signed = $"{Encode(header)}.{Encode(claims)}";
        var signature = algorithm == Algorithm.RS256
            ? _rsa.SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            : _ecdsa.SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256);
        return new Caller(subject, $"{signed}.{Base64Url.EncodeToString(signature)}");
    }

    /// <summary>The same token with its signature, under another user's name.</summary>
    public static string Forge(Caller caller)
    {
        var parts = caller.Token.Split('.');
        var claims = Encoding.ASCII.GetString(Base64Url.DecodeFromChars(parts[1]));
        return $"{parts[0]}.{Encode(claims.Replace(caller.Subject, Guid.NewGuid().ToString(), StringComparison.Ordinal))}.{parts[2]}";
    }

    public static JsonElement ClaimsOf(string token) => JsonElement.Parse(Base64Url.DecodeFromChars(token.Split('.')[1]));

    public void Dispose()
    {
        _rsa.Dispose();
        _ecdsa.Dispose();
    }

    private static string KeyId(Algorithm algorithm) => Convert.ToBase64String(SHA256.HashData([(byte)algorithm]));

    private static string Encode(string json) => Base64Url.EncodeToString(Encoding.ASCII.GetBytes(json));
}
