using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.EndToEnd.Tokens;

/// <summary>Whoever can pose as the issuer can make any token.</summary>
public sealed class TlsIssuerTests
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    [Fact]
    [Slow]
    public async Task Check_IssuerOverTls_GivesKeysOnlyWithTheRightRootAndName()
    {
        using X509Certificate2 root = Root(), otherRoot = Root();
        using X509Certificate2 named = Leaf(root, IPAddress.Loopback), misnamed = Leaf(root, IPAddress.Parse("192.0.2.1"));
        await using var issuer = await LocalIssuer.Start(listen: Serving(named));
        await using var impostor = await LocalIssuer.Start(listen: Serving(misnamed));
        var options = new ServiceOptions
        {
            Files = new() { ["root.pem"] = root.ExportCertificatePem(), ["other.pem"] = otherRoot.ExportCertificatePem() },
        };
        await using var service = await Service.Start(
            $$"""
            authorizers:
              trusted: {type: jwt, issuer: "{{issuer.Url}}", audience: api, caFile: root.pem}
              other-root: {type: jwt, issuer: "{{issuer.Url}}", audience: api, caFile: other.pem}
              system-roots: {type: jwt, issuer: "{{issuer.Url}}", audience: api}
              other-name: {type: jwt, issuer: "{{impostor.Url}}", audience: api, caFile: root.pem}
            routes:
              GET /trusted: {authorizer: trusted}
              GET /other-root: {authorizer: other-root}
              GET /system-roots: {authorizer: system-roots}
              GET /other-name: {authorizer: other-name}
            """,
            options);

        Assert.Equal((200, "allowed"), (await service.Check("GET /trusted", issuer.Mint())).Outcome);
        foreach (var (path, from) in new[] { ("/other-root", issuer), ("/system-roots", issuer), ("/other-name", impostor) })
        {
            var request = Request.Get(path).Bearer(from.Mint());

            Assert.Equal((503, "keys_unavailable"), (await service.Check(request)).Outcome);
            Assert.Contains("TLS failed", (await service.WaitForDecision(request))["detail"]);
        }
    }

    private static Action<ListenOptions> Serving(X509Certificate2 certificate) => options => options.UseHttps(
        (_, _, _, _) => new(new SslServerAuthenticationOptions { ServerCertificate = certificate }), state: certificate);

    private static X509Certificate2 Root()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN=root-{Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(Now.AddDays(-2), Now.AddDays(2));
    }

    private static X509Certificate2 Leaf(X509Certificate2 root, IPAddress address)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=issuer", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(address);
        request.CertificateExtensions.Add(names.Build());
        using var leaf = request.Create(root, Now.AddDays(-1), Now.AddDays(1), [1]);
        using var withKey = leaf.CopyWithPrivateKey(key);

        // Some systems cannot serve TLS with a key that was never stored.
        return X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), password: null);
    }
}
