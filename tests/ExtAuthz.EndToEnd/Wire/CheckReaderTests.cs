using CsCheck;
using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using Google.Protobuf;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>Holds our reader of the wire against the parser that Grpc.Tools generates.</summary>
public sealed class CheckReaderTests
{
    private static readonly Gen<string> Text = Gen.String[Gen.Char["az09 !,%/é漢"], 0, 200];

    internal static readonly Gen<CheckRequest> Checks = Gen.Select(
        Gen.OneOf("GET", "POST", "get", ""),
        Text,
        Gen.Select(Gen.String[Gen.Char["abc-"], 1, 4], Text).List[0, 30],
        Gen.Byte.Array[0, 300].Null(),
        Gen.Bool,
        Text,
        (method, target, headers, body, raw, certificate) =>
            new Request(method, "/" + target) { Headers = [.. headers], Body = body, RawHeaders = raw, CertificatePem = certificate }
                .ToCheck());

    /// <summary>The same values in every run. CsCheck's own seed fixes only the first.</summary>
    internal static List<T> Draw<T>(Gen<T> values, int count)
    {
        var random = new PCG(stream: 1, seed: 1);
        return [.. Enumerable.Range(0, count).Select(index => values.Generate(random, null, out _))];
    }

    [Fact]
    public void Read_AnyCheck_EqualsTheGeneratedParser() => Assert.All(
        Draw(Checks, 2000),
        check =>
        {
            var http = check.Attributes.Request.Http;
            var read = CheckReader.Read(check.ToByteArray(), null)!;

            Assert.Equal((http.Method, http.Path, http.Host), (read.Method, read.Target, read.Host));
            Assert.Equal(("127.0.0.1", 8080, check.Attributes.Source.Certificate), (read.PeerAddress, read.Port, read.Certificate));
            Assert.Equal(http.RawBody.ToByteArray(), read.Body.ToArray());
            Assert.Equal(http.HeaderMap is null && http.Path.Contains('!'), read.TargetMayDiffer);
            Assert.Equal(HeaderList.Of(check).ToArray(), read.Headers.Lines.ToArray().Select(line => (line.Name, line.Text)));
        });

    [Fact]
    public void Read_CheckCutAnywhere_IsNoRequest()
    {
        var whole = Request.Get("/books").Bearer("abc").ToCheck().ToByteArray();

        Assert.NotNull(CheckReader.Read(whole, null));
        Assert.All(Enumerable.Range(0, whole.Length), length => Assert.Null(CheckReader.Read(whole[..length], null)));
    }

    [Fact]
    public void Read_FieldsOfANewerEnvoy_AreSkipped()
    {
        // Field 99 as a varint, as 64 bits, as bytes and as 32 bits.
        byte[] unknown = [0x98, 6, 0xFF, 1, 0x99, 6, 1, 2, 3, 4, 5, 6, 7, 8, 0x9A, 6, 2, 0xFF, 0xFF, 0x9D, 6, 1, 2, 3, 4];
        var check = Request.Get("/books").ToCheck();
        check.Attributes.Request.Http.MergeFrom(unknown);
        check.Attributes.MergeFrom(unknown);

        Assert.Equal("/books", CheckReader.Read([.. unknown, .. check.ToByteArray(), .. unknown], null)?.Target);
    }
}
