using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ExtAuthz.EndToEnd.Throttling;

[Slow]
public sealed class RedisTlsTests : RedisTest
{
    private const string Config = """
        usagePlans: {three: {quota: {limit: 3, period: month}}}
        apiKeys: {partner: {value: partner-key-0123456789, usagePlan: three}}
        routes: {GET /books: {authorizer: none, apiKeyRequired: true}}
        """;

    [Theory]
    [InlineData("redis-server")]
    [InlineData("valkey-server")]
    public async Task Serve_RedisOverTls_SharesOnlyWithATrustedCertificateForItsName(string program)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test needs SSL_CERT_FILE, which .NET reads only on Linux.");
        using var folder = new TempFolder();
        WriteCertificate(folder, "redis.test");
        var redis = await StartServer(program, port => $"""
            port 0
            tls-port {port}
            tls-cert-file {folder.PathOf("certificate.pem")}
            tls-key-file {folder.PathOf("key.pem")}
            tls-auth-clients no
            requirepass hunter2-hunter2
            """);
        var address = $"{redis.Address},ssl=true,password=hunter2-hunter2{LongTimeout}";
        await using var first = await Serve($"{address},sslHost=redis.test", folder);
        await using var second = await Serve($"{address},sslHost=redis.test", folder);
        await using var wrongName = await Serve($"{address},sslHost=other.test", folder);
        var untrusting = StartReplica($"{address},sslHost=redis.test");
        await Task.WhenAll(first.WaitForEvent("redis_up"), second.WaitForEvent("redis_up"));

        var request = Request.Get("/books").Header("x-api-key", "partner-key-0123456789");
        var answers = await Task.WhenAll(Enumerable.Range(0, 8).Select(index => (index % 2 == 0 ? first : second).Check(request)));

        Assert.Equal(3, answers.Count(answer => answer.Allowed));
        Assert.Contains("TLS failed", (await wrongName.WaitForEvent("redis_down"))["message"]);
        await untrusting.WaitUntilDown();
        Assert.Contains("TLS failed", untrusting.Outages[0]);
    }

    private static async Task<Service> Serve(string redisAddress, TempFolder folder)
    {
        var options = new ServiceOptions
        {
            Environment = { ["EXTAUTHZ_REDIS"] = redisAddress, ["SSL_CERT_FILE"] = folder.PathOf("certificate.pem") },
        };
        var service = await Service.Start(Config, options);
        service.Secrets.Add("hunter2-hunter2");
        return service;
    }

    private static void WriteCertificate(TempFolder folder, string hostName)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={hostName}", key, HashAlgorithmName.SHA256);
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        folder.Write("certificate.pem", certificate.ExportCertificatePem());
        folder.Write("key.pem", key.ExportPkcs8PrivateKeyPem());
    }
}
