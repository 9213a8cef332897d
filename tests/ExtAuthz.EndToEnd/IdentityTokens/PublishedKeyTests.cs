using System.Security.Cryptography;
using ExtAuthz.EndToEnd.Reload;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace ExtAuthz.EndToEnd.IdentityTokens;

/// <summary>Other people's libraries verify the identity token from the published keys.</summary>
[Slow]
public sealed class PublishedKeyTests
{
    private const string Issuer = "https://gateway.test";

    [Fact]
    public async Task JoseAndJwtBearer_VerifyTheToken_AcrossAKeyRotation()
    {
        var oldPem = RSA.Create(2048).ExportRSAPrivateKeyPem();
        var newPem = ECDsa.Create(ECCurve.NamedCurves.nistP256).ExportPkcs8PrivateKeyPem();
        await using var issuer = await LocalIssuer.Start();
        await using var service = await Service.Start(
            Config("old.pem"), new ServiceOptions { Files = { ["old.pem"] = oldPem, ["new.pem"] = newPem } });
        service.Secrets.Add(oldPem.Split('\n')[10]);
        service.Secrets.Add(newPem.Split('\n')[1]);

        var signedByOld = await IdentityToken();
        await AssertVerified(signedByOld, "alice");

        await service.Reload(Config("[new.pem, old.pem]"));
        var signedByNew = await IdentityToken();
        await AssertVerified(signedByOld, "alice");
        await AssertVerified(signedByNew, "alice");

        await service.Reload(Config("new.pem"));
        await AssertVerified(signedByOld, null);
        await AssertVerified(signedByNew, "alice");
        Assert.DoesNotContain("\"d\"", (await service.GetAdmin("/.well-known/jwks.json")).Body);

        string Config(string keyFile) => $$"""
            api:
              id: books
              identityToken: {keyFile: {{keyFile}}, issuer: "{{Issuer}}"}
            authorizers:
              users: {type: jwt, issuer: "{{issuer.Url}}", audience: api}
            routes:
              GET /books: {authorizer: users}
            """;

        async Task<string> IdentityToken()
        {
            var token = (await service.Check("GET /books", issuer.Mint())).Backend.Headers["x-auth-jwt"]!;
            service.Secrets.Add(token);
            return token;
        }

        async Task AssertVerified(string token, string? subject)
        {
            var admin = $"http://{service.Admin}/.well-known";
            var jose = await NodeJs.Call("verify-jwt.mjs", new { token, keys = $"{admin}/jwks.json", issuer = Issuer, audience = "books" });

            Assert.Equal(subject, (string?)jose["sub"]);
            Assert.Equal(subject, await SubjectByJwtBearer($"{admin}/openid-configuration", token));
        }
    }

    private static async Task<string?> SubjectByJwtBearer(string metadataAddress, string token)
    {
        var services = new ServiceCollection().AddLogging();
        services.AddAuthentication().AddJwtBearer(options =>
        {
            options.MetadataAddress = metadataAddress;
            options.RequireHttpsMetadata = false;
            options.Audience = "books";
            options.MapInboundClaims = false;
        });

        await using var provider = services.BuildServiceProvider();
        var http = new DefaultHttpContext { RequestServices = provider };
        http.Request.Headers.Authorization = "Bearer " + token;
        var result = await http.AuthenticateAsync(JwtBearerDefaults.AuthenticationScheme);
        return result.Principal?.FindFirst("sub")?.Value;
    }
}
