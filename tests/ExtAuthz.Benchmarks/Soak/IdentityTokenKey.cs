using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Envoy.Service.Auth.V3;
using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>The key with which the service signs identity tokens, and a backend's check of them.</summary>
internal sealed class IdentityTokenKey : IDisposable
{
    private readonly ECDsa _key = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    public string Pem => _key.ExportPkcs8PrivateKeyPem();

    public void Verify(CheckResponse answer, Caller caller)
    {
        var token = answer.Header("x-auth-jwt");
        var lastDot = token.LastIndexOf('.');
        var signature = Base64Url.DecodeFromChars(token.AsSpan(lastDot + 1));
        var isSigned = _key.VerifyData(Encoding.ASCII.GetBytes(token[..lastDot]), signature, HashAlgorithmName.SHA256);
        var claims = Issuer.ClaimsOf(token);
        var isCurrent = claims.GetProperty("exp").GetInt64() > DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        if (!isSigned || !isCurrent || claims.GetProperty("sub").GetString() != caller.Subject)
        {
            throw new BenchmarkException($"wrong answer: expected a current, signed identity token for {caller.Subject}, got {claims}");
        }
    }

    public void Dispose() => _key.Dispose();
}
