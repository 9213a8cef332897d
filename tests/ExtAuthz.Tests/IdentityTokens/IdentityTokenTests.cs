using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Tests.IdentityTokens;

public sealed class IdentityTokenTests
{
    private const string Header = "x-auth-jwt";

    private static readonly string Pem = ECDsa.Create(ECCurve.NamedCurves.nistP256).ExportPkcs8PrivateKeyPem();
    private static readonly long Start = TestApi.Start.ToUnixTimeSeconds();

    public static TheoryData<string> BadKeys => ["weak", "curve", "encrypted", "public", "two", "garbage"];

    [Fact]
    public void Token_NamesTheCaller_AndKeepsTheTypesOfItsClaims()
    {
        using var api = Api("claims: {groups: $context.authorizer.claims.groups, id: 'u-${request.path.id}', no: $request.header.no}");
        var decision = api.Decide("GET /users/7", Tokens.Bearer("{'sub': 'ann', 'scope': 'a b', 'groups': ['x']}"));

        Assert.Equal(
            $$"""{"iss":"https://gw.test","aud":"books","iat":{{Start}},"exp":{{Start + 300}},"""
            + """ "sub":"ann","scope":"a b","groups":["x"],"id":"u-7"}""".Trim(),
            Claims(decision).GetRawText());
    }

    [Fact]
    public void Token_NeverOutlivesTheCallersOwn_EvenFromTheCache()
    {
        using var api = Api();
        api.Decide("GET /users/1", Tokens.Bearer("{'sub': 'ann'}"));
        var decision = api.Decide("GET /users/1", Tokens.Bearer($"{{'sub': 'ann', 'exp': {Start + 20}.9}}"));

        Assert.Equal(Start + 20, Claims(decision).GetProperty("exp").GetInt64());
    }

    [Fact]
    public void Token_IsReusedForHalfItsLife_AndOnlyForTheSameContent()
    {
        using var api = Api("claims: {id: $request.path.id}");
        var ann = Tokens.Bearer("{'sub': 'ann'}");
        var first = api.Decide("GET /users/1", ann).Header(Header);

        api.Advance(149);
        Assert.Equal(first, api.Decide("GET /users/1", ann).Header(Header));
        Assert.Equal("2", Claims(api.Decide("GET /users/2", ann)).GetProperty("id").GetString());
        Assert.Equal("bob", Claims(api.Decide("GET /users/1", Tokens.Bearer("{'sub': 'bob'}"))).GetProperty("sub").GetString());
        Assert.Equal("admin", Claims(api.Decide("GET /admin/1", ann)).GetProperty("aud").GetString());

        api.Advance(1);
        Assert.Equal(Start + 150, Claims(api.Decide("GET /users/1", ann)).GetProperty("iat").GetInt64());
    }

    [Theory]
    [InlineData("x-auth-jwt")]
    [InlineData("x-identity")]
    [InlineData("authorization")]
    public void ClientsOwnHeader_NeverReachesTheBackend(string header)
    {
        using var api = Api($"header: {header}");

        Assert.Equal(["x-auth-route"], api.Decide("GET /open", $"{header}: forged").BackendHeaders().Select(each => each.Name));
        Assert.Matches(header == "authorization" ? "^Bearer ey" : "^ey", api.Decide("GET /users/1", Tokens.Bearer()).Header(header));
    }

    [Fact]
    public async Task DenialThatShadowModeLifts_GetsNoToken()
    {
        var clock = new Microsoft.Extensions.Time.Testing.FakeTimeProvider(TestApi.Start);
        using var builder = new GatewayBuilder(clock, NullLogger.Instance, new LocalCounters(clock)) { Shadow = true };
        var decision = await builder.Build(Load("", Pem).Complete!).DecideAsync(TestApi.RequestOf("GET /scoped", Tokens.Bearer()));

        Assert.True(decision.IsShadowed);
        Assert.DoesNotContain(decision.Headers, header => header.Name == Header);
    }

    [Theory]
    [MemberData(nameof(BadKeys))]
    public void Key_ThatCannotBeUsed_IsAClearError(string kind)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var encryption = new PbeParameters(PbeEncryptionAlgorithm.Aes128Cbc, HashAlgorithmName.SHA256, 1);
        var (pem, cause) = kind switch
        {
            "weak" => (RSA.Create(1024).ExportRSAPrivateKeyPem(), "RSA key of 1024 bits"),
            "curve" => (ECDsa.Create(ECCurve.NamedCurves.nistP384).ExportECPrivateKeyPem(), "not P-256"),
            "encrypted" => (key.ExportEncryptedPkcs8PrivateKeyPem("password", encryption), "encrypted"),
            "public" => (key.ExportSubjectPublicKeyInfoPem(), "no private key"),
            "two" => (Pem + "\n" + Pem, "exactly one"),
            _ => ("-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----", "exactly one"),
        };

        Assert.Contains(cause, Assert.Single(Load("", pem).Faults).What);
    }

    [Theory]
    [InlineData("${file:list.txt}", false)]
    [InlineData("${env:V}", false)]
    [InlineData("${env:V}", true)]
    public void Key_InThePlaceOfItsPath_IsInNoMessage(string keyFile, bool inBase64)
    {
        var content = inBase64 ? Convert.ToBase64String(System.Text.Encoding.ASCII.GetBytes(Pem)) : Pem;
        var loaded = Outside.Load(
            $"api: {{identityToken: {{keyFile: '{keyFile}', issuer: i}}}}\nroutes: {{GET /: {{authorizer: none}}}}", content);

        Assert.Equal("`keyFile` takes the name of a file, but this looks like the key itself", Assert.Single(loaded.Faults).What);
    }

    [Theory]
    [InlineData("claims: {sub: $request.header.x}", "set by the service")]
    [InlineData("claims: {a: $context.authorizer.userInfo.a}", "userInfo")]
    [InlineData("header: x-auth-principal", "not a header that can be set")]
    [InlineData("header: x-mapped", "maps it too")]
    [InlineData("ttl: 0", "cannot be")]
    public void Setting_ThatIsWrong_IsAnError(string setting, string cause) =>
        Assert.Contains(cause, Assert.Single(Load(setting, Pem).Errors).What);

    private static TestApi Api(string settings = "") => new(Load(settings, Pem));

    private static JsonElement Claims(Exchange decision) =>
        JsonElement.Parse(Base64Url.DecodeFromChars(decision.Header(Header)!.Split('.')[1]));

    private static LoadedConfig Load(string settings, string pem) => Outside.Load(Configs.Authorizers + $$$"""
        api:
          identityToken: {keyFile: list.txt, issuer: "https://gw.test", {{{settings}}} }
        integrations: {books: {url: "http://127.0.0.1:1"}, admin: {url: "http://127.0.0.1:2"}}
        defaults: {authorizer: users, integration: books}
        routes:
          GET /users/{id}:
          GET /admin/{id}: {integration: admin}
          GET /scoped: {scopes: write, headers: {x-mapped: a}}
          GET /open: {authorizer: none}
        """, pem);
}
