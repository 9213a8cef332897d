using System.Text;
using CsCheck;
using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using Google.Protobuf;

namespace ExtAuthz.EndToEnd.Wire;

public sealed class CheckRequestReaderTests
{
    private static readonly Gen<string> Text = Gen.String[Gen.Char["az09 !,%/é漢"], 0, 200];

    internal static readonly Gen<Request> Requests = Gen.Select(
        Gen.OneOf("GET", "POST", "get", ""),
        Text,
        Gen.Select(Gen.String[Gen.Char["abc-"], 1, 4], Text).List[0, 30],
        Gen.Byte.Array[0, 300].Null(),
        Gen.Bool,
        Text,
        (method, target, headers, body, raw, certificate) =>
            new Request(method, "/" + target) { Headers = [.. headers], Body = body, RawHeaders = raw, CertificatePem = certificate });

    [Fact]
    public void Read_AnyRequest_GivesWhatTheClientSent() => Assert.All(
        Requests.Draw(2000),
        sent =>
        {
            var check = sent.ToCheck();

            var read = Read(check.ToByteArray());

            Assert.Equal((sent.Method, sent.Target, sent.Host), (read.Method, read.Target, read.Host));
            Assert.Equal(("127.0.0.1", 8080), (read.PeerAddress, read.Port));
            Assert.Equal(sent.CertificatePem, Uri.UnescapeDataString(read.Certificate));
            Assert.Equal(sent.Body ?? [], read.Body.ToArray());
            Assert.Equal(!sent.RawHeaders && sent.Target.Contains('!'), read.TargetMayDiffer);
            Assert.Equal(HeaderList.Of(check).ToArray(), read.Headers.Lines.ToArray().Select(line => (line.Name, line.Text)));
        });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Read_BytesThatAreNotUtf8_KeepsHeaderValuesAndBody_AndMarksTheRest(bool raw)
    {
        var check = (new Request("G~T", "/caf~") { Host = "caf~", RawHeaders = raw }).Header("x-name", "caf~").Header("x-~", "1").ToCheck();
        check.Attributes.Request.Http.Body = ByteString.CopyFromUtf8("caf~");
        var message = check.ToByteArray();
        foreach (var text in new[] { "G~T", "caf~", "x-~" })
        {
            ReplaceTildeWithLatin1(message, text);
        }

        var read = Read(message);

        Assert.Equal(("G\uFFFDT", "/caf\uFFFD", "caf\uFFFD"), (read.Method, read.Target, read.Host));
        Assert.Equal(("café", "1"), (read.Headers["x-name"], read.Headers["x-\uFFFD"]));
        Assert.Equal(Encoding.Latin1.GetBytes("café"), read.Body.ToArray());
    }

    [Fact]
    public void Read_FieldsOfANewerEnvoy_AreSkipped()
    {
        // Field 99 as a varint, as 64 bits, as bytes and as 32 bits.
        byte[] unknown = [0x98, 6, 0xFF, 1, 0x99, 6, 1, 2, 3, 4, 5, 6, 7, 8, 0x9A, 6, 2, 0xFF, 0xFF, 0x9D, 6, 1, 2, 3, 4];
        var check = Request.Get("/books").ToCheck();
        check.Attributes.Request.Http.MergeFrom(unknown);
        check.Attributes.MergeFrom(unknown);

        Assert.Equal("/books", Read([.. unknown, .. check.ToByteArray(), .. unknown]).Target);
    }

    private static Core.Requests.Request Read(byte[] message) => CheckRequestReader.Read(CheckRequest.Parser.ParseFrom(message), null)!;

    // The bytes are edited on the wire, so that this test does not depend on how our protos declare the fields.
    private static void ReplaceTildeWithLatin1(Span<byte> message, string text)
    {
        var bytes = Encoding.ASCII.GetBytes(text);
        for (var start = message.IndexOf(bytes); start >= 0; start = message.IndexOf(bytes))
        {
            message[start + text.IndexOf('~')] = 0xE9;
        }
    }
}
