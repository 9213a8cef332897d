using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using ExtAuthz.Core.Pipeline;

namespace ExtAuthz.Fuzz;

/// <summary>Signs any bytes as a token, for a gateway that trusts it and reads claims in every way that a config can.</summary>
internal sealed class TokenSigner : IDisposable
{
    public const string Issuer = "test-issuer";

    private readonly ECDsa _key = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    public TokenSigner()
    {
        var point = _key.ExportParameters(false).Q;
        var (x, y) = (Base64Url.EncodeToString(point.X), Base64Url.EncodeToString(point.Y));
        KeySet = $$"""{"keys":[{"kty":"EC","crv":"P-256","kid":"k","x":"{{x}}","y":"{{y}}"}]}""";
        Gateway = Sandbox.Build(Sandbox.Load(
            $$$"""
            authorizers:
              users: {type: jwt, issuer: {{{Issuer}}}, audience: api, jwksFile: keys.json}
              browsers: {type: jwt, issuer: {{{Issuer}}}, audience: api, jwksFile: keys.json, identitySource: $request.cookie.session}
              sockets:
                type: jwt
                issuer: {{{Issuer}}}
                audience: api
                jwksFile: keys.json
                identitySource: $request.header.sec-websocket-protocol
            routes:
              GET /cookie: {authorizer: browsers}
              GET /sec-websocket-protocol: {authorizer: sockets}
              GET /users/{id}:
                authorizer: users
                scopes: read
                require:
                  - {claim: sub, equals: $request.path.id}
                  - {claim: groups, noneOf: [banned]}
                  - {claim: email, like: "*@example.com"}
                  - {claim: birthdate, olderThanYears: 18}
                headers:
                  x-email: $context.authorizer.claims.email
                  x-org: $context.authorizer.claims['https://app.example/org']
                  x-all: $context.authorizer
            """,
            KeySet));
    }

    public static ReadOnlySpan<byte> Header => """{"alg":"ES256","kid":"k","typ":"JWT"}"""u8;

    public static ReadOnlySpan<byte> Claims => """
        {"iss":"test-issuer","aud":["api"],"sub":"alice","exp":1700000100,"nbf":1699999999,"iat":1.6e9,"scope":"read write",
        "groups":["staff"],"email":"\u00e9@example.com","birthdate":"1990-02-28","https://app.example/org":{"tenants":[1,true,null]}}
        """u8;

    public string KeySet { get; }

    public Gateway Gateway { get; }

    public string Sign(ReadOnlySpan<byte> header, ReadOnlySpan<byte> claims, bool withPadding = false)
    {
        var signed = $"{Encode(header, withPadding)}.{Encode(claims, withPadding)}";
        var signature = _key.SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256);
        return $"{signed}.{Encode(signature, withPadding)}";
    }

    public void Dispose() => _key.Dispose();

    private static string Encode(ReadOnlySpan<byte> bytes, bool withPadding) =>
        withPadding ? Convert.ToBase64String(bytes).Replace('+', '-').Replace('/', '_') : Base64Url.EncodeToString(bytes);
}
