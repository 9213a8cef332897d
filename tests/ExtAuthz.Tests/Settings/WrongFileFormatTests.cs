using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ExtAuthz.Core.Configuration;

namespace ExtAuthz.Tests.Settings;

/// <summary>A file that was saved in the wrong form gets a message that names the cause.</summary>
public sealed class WrongFileFormatTests
{
    [Theory]
    [InlineData("// exported today\n{\n  \"routes\": {\"GET /\": {\"authorizer\": \"none\"}}\n}")]
    [InlineData("/* exported today */\n{\n  \"routes\": {\"GET /\": {\"authorizer\": \"none\"}}\n}")]
    public void Config_WithAJavaScriptComment(string json) =>
        Assert.Contains("remove the `//` or `/*` comment", Assert.Single(Configs.Load(json).Errors).Fix);

    [Theory]
    [InlineData("{\n  \"keys\": [],\n}", "is not valid JSON at line 3")]
    [InlineData("-----BEGIN PUBLIC KEY-----\nAAAA\n-----END PUBLIC KEY-----", "is PEM, not a JSON Web Key Set")]
    [InlineData("{\"kty\": \"EC\"}", "is not a JSON object with `keys`")]
    public void JwksFile_InAnotherFormat(string content, string expected) =>
        Assert.EndsWith(expected, Assert.Single(LoadJwt("jwksFile", TempFiles.Write(content)).Errors).What);

    [Fact]
    public void CaFile_InDer()
    {
        using var certificate = NewCertificate();

        var error = Assert.Single(LoadJwt("caFile", TempFiles.Write(certificate.RawData)).Faults);

        Assert.Contains("DER", error.What);
        Assert.StartsWith("convert it to PEM", error.Fix);
    }

    [Fact]
    public void CaFile_WithOneDamagedCertificate()
    {
        using var certificate = NewCertificate();
        var pem = certificate.ExportCertificatePem();
        var damaged = pem.Replace("-----\nMI", "-----\n!I");

        Assert.Contains("is damaged", Assert.Single(LoadJwt("caFile", TempFiles.Write($"{pem}\n{damaged}")).Warnings).What);
        Assert.Empty(LoadJwt("caFile", TempFiles.Write($"{pem}\n{pem}")).Warnings);
    }

    [Fact]
    public void KeyFile_WithEscapedLineBreaks()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var path = TempFiles.Write(key.ExportPkcs8PrivateKeyPem().Replace("\n", @"\n"));
        var api = $"api: {{identityToken: {{issuer: 'https://gateway.test', keyFile: '{path}'}}}}\n";

        var loaded = Configs.Load(api + Configs.Closed + Configs.Routes("GET /"));

        Assert.Contains("in place of line breaks", Assert.Single(loaded.Errors).What);
    }

    [Theory]
    [InlineData($"{Configs.Secret}\r\n", 0)]
    [InlineData($" {Configs.Secret}", 1)]
    [InlineData($"\n{Configs.Secret}", 1)]
    [InlineData($"\"{Configs.Secret}\"", 1)]
    [InlineData($"# partner\n{Configs.Secret}", 1)]
    public void ApiKeyFile_WithMoreThanTheKey(string content, int warnings)
    {
        var loaded = Configs.Load($$$"""
            usagePlans: {plan: {}}
            apiKeys: {partner: {value: '${file:{{{TempFiles.Write(content)}}}}', usagePlan: plan}}
            routes: {GET /: {authorizer: none, apiKeyRequired: true}}
            """);

        Assert.NotNull(loaded.Complete);
        Assert.Equal(warnings, loaded.Warnings.Count(warning => warning.What.Contains("sends the bare key")));
        Assert.DoesNotContain(loaded.Warnings, warning => warning.What.Contains(Configs.Secret));
    }

    private static LoadedConfig LoadJwt(string key, string path) => Configs.Load($$$"""
        authorizers: {users: {type: jwt, issuer: 'https://issuer.test', audience: api, {{{key}}}: '{{{path}}}'}}
        routes: {GET /: {authorizer: users}}
        """);

    private static X509Certificate2 NewCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return new CertificateRequest("CN=root", key, HashAlgorithmName.SHA256).CreateSelfSigned(TestApi.Start, TestApi.Start.AddDays(1));
    }
}
