using System.Buffers.Binary;
using System.Net;
using System.Net.Http.Headers;
using System.Text;
using Envoy.Service.Auth.V3;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>Calls <c>Check</c> over plain HTTP/2, to send headers and bytes that a gRPC client would refuse to.</summary>
internal static class RawCall
{
    private const int FrameHeaderLength = 5;

    private static readonly HttpClient Http =
        new(new SocketsHttpHandler { UseProxy = false, RequestHeaderEncodingSelector = (_, _) => Encoding.Latin1 })
        {
            Timeout = Wait.Limit,
        };

    public static HeaderList UsualHeaders => new(
    [
        (":path", "/envoy.service.auth.v3.Authorization/Check"),
        (":authority", "extauthz"),
        ("te", "trailers"),
        ("content-type", "application/grpc"),
    ]);

    public static byte[] Frame(byte[] message)
    {
        byte[] frame = [.. new byte[FrameHeaderLength], .. message];
        BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(1), message.Length);
        return frame;
    }

    /// <summary>Fails the test unless the call ends with gRPC status OK and one uncompressed message.</summary>
    public static async Task<CheckResponse> Send(Service service, IEnumerable<(string Name, string Value)> callHeaders, byte[] body)
    {
        var call = new HeaderList(callHeaders);
        using var request = new HttpRequestMessage(HttpMethod.Post, $"http://{service.Listen}{call[":path"]}")
        {
            Version = HttpVersion.Version20,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Content = new ByteArrayContent(body),
        };
        request.Headers.Host = call[":authority"];
        foreach (var (name, value) in call.Where(header => !header.Name.StartsWith(':')))
        {
            HttpHeaders headers = name == "content-type" ? request.Content.Headers : request.Headers;
            Assert.True(headers.TryAddWithoutValidation(name, value));
        }

        using var reply = await Http.SendAsync(request);
        var frame = await reply.Content.ReadAsByteArrayAsync();
        Assert.Equal("0", reply.TrailingHeaders.Concat(reply.Headers).Single(header => header.Key == "grpc-status").Value.Single());

        // Envoy treats a compressed answer as a failed call.
        Assert.Equal(0, frame[0]);
        return CheckResponse.Parser.ParseFrom(frame[FrameHeaderLength..]);
    }
}
