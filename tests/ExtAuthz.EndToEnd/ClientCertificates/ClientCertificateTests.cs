using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.ClientCertificates;

public sealed class ClientCertificateFixture : ServiceFixture
{
    internal override string Config => ExampleConfig.Read("mutual-tls.yaml") + $$"""
          GET /fields:
            headers:
              x-pem: $context.identity.clientCert.clientCertPem
              x-issuer: $context.identity.clientCert.issuerDN
              x-serial: $context.identity.clientCert.serialNumber
              x-from: $context.identity.clientCert.validity.notBefore
              x-until: $context.identity.clientCert.validity.notAfter
          GET /v2: {authorizer: v2}
          GET /v1: {authorizer: v1}
        authorizers:
          v2: {type: lambda, url: "{{Stub.Url}}"}
          v1: {type: lambda, url: "{{Stub.Url}}", payloadFormatVersion: "1.0"}
        """;
}

public sealed class ClientCertificateTests(ClientCertificateFixture fixture) : IClassFixture<ClientCertificateFixture>
{
    private const string Subject = "C=US,O=Bookshop,CN=till";

    private static readonly string Till = Issue("Bookshop", "till", serial: 0x8001);

    [Fact]
    public async Task Check_Certificate_ReachesHeadersInApiGatewaysFormats()
    {
        var headers = (await Check("GET /fields", Till)).Backend.Headers;

        Assert.Equal((Subject, "CN=Test CA", "32769"), (headers["x-client-subject"], headers["x-issuer"], headers["x-serial"]));
        Assert.Equal(("Aug  5 09:36:04 2021 GMT", "Dec 25 23:00:00 2099 GMT"), (headers["x-from"], headers["x-until"]));
        Assert.Equal(Till, Uri.UnescapeDataString(headers["x-pem"]!));
    }

    [Theory]
    [InlineData("Bookshop", "till", 1, 200)]
    [InlineData("Bookshop", "till", 4097, 403)]
    [InlineData("Bookshop", "till2", 1, 403)]
    [InlineData("Other", "till", 1, 403)]
    [InlineData("Bookshop,CN=till", null, 1, 403)]
    public async Task Check_RulesOnTheSubjectAndSerial_Decide(string organization, string? name, int serial, int status) =>
        Assert.Equal(status, (await Check("POST /orders", Issue(organization, name, serial))).Status);

    [Fact]
    public async Task Check_SubjectBeyondPrintableAscii_IsPercentEncoded()
    {
        var answer = await Check("GET /orders", Issue("Bücher", "a\r\nb", 1));

        Assert.Equal("C=US,O=B%C3%BCcher,CN=a%0D%0Ab", answer.Backend.Headers["x-client-subject"]);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("not a certificate")]
    [InlineData("-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n")]
    public async Task Check_NoReadableCertificate_FailsEvenADenyListWhateverTheHeadersSay(string? pem)
    {
        var request = Request.Get("/orders").Header("x-forwarded-client-cert", $"Cert=\"{Uri.EscapeDataString(Till)}\"");

        Assert.Equal((403, "rule_failed"), (await fixture.Service.Check(request with { CertificatePem = pem })).Outcome);
    }

    [Theory]
    [InlineData("GET /v2", "authentication")]
    [InlineData("GET /v1", "identity")]
    public async Task Check_Certificate_ReachesTheFunctionsEvent(string line, string member)
    {
        var expected = new JsonObject
        {
            ["clientCertPem"] = Till,
            ["subjectDN"] = Subject,
            ["issuerDN"] = "CN=Test CA",
            ["serialNumber"] = "32769",
            ["validity"] = new JsonObject { ["notBefore"] = "Aug  5 09:36:04 2021 GMT", ["notAfter"] = "Dec 25 23:00:00 2099 GMT" },
        };
        fixture.Stub.Forget();

        await Check(line, Till);

        var context = Assert.Single(fixture.Stub.Requests).Json["requestContext"]!;
        Assert.True(JsonNode.DeepEquals(expected, context[member]?["clientCert"]), context.ToJsonString());
    }

    private static string Issue(string organization, string? name, int serial)
    {
        // The builder encodes the last part first.
        var subject = new X500DistinguishedNameBuilder();
        if (name is not null)
        {
            subject.AddCommonName(name);
        }

        subject.AddOrganizationName(organization);
        subject.AddCountryOrRegion("US");
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256).Create(
            new X500DistinguishedName("CN=Test CA"),
            X509SignatureGenerator.CreateForECDsa(key),
            new DateTimeOffset(2021, 8, 5, 9, 36, 4, TimeSpan.Zero),
            new DateTimeOffset(2099, 12, 25, 23, 0, 0, TimeSpan.Zero),
            [(byte)(serial >> 8), (byte)serial]);
        return certificate.ExportCertificatePem() + "\n";
    }

    private Task<Answer> Check(string line, string pem) => fixture.Service.Check(Request.Parse(line) with { CertificatePem = pem });
}
