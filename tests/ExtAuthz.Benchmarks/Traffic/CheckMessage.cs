using System.Globalization;
using System.Text;
using Google.Protobuf;

namespace ExtAuthz.Benchmarks.Traffic;

/// <summary>
/// A CheckRequest with the fields that Envoy sends with encode_raw_headers on. It is written by field number, so that it does
/// not depend on which fields our .proto files declare.
/// </summary>
internal static class CheckMessage
{
    private const string Host = "api.example";
    private const string Client = "203.0.113.7";
    private const string UserAgent =
        "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36";

    public static byte[] Get(string path, string? token) => Get(path, token is null ? [] : [("authorization", "Bearer " + token)]);

    public static byte[] Get(string path, (string Name, string Value)[] identity) => For("GET", path, identity);

    /// <summary>What a browser and Envoy add to every request.</summary>
    public static (string Name, string Value)[] UsualHeaders() =>
    [
        ("user-agent", UserAgent), ("accept", "application/json"), ("accept-encoding", "gzip, deflate, br"),
        ("x-forwarded-for", Client), ("x-forwarded-proto", "http"), ("x-envoy-external-address", Client),
        ("x-request-id", Guid.NewGuid().ToString()),
    ];

    public static byte[] For(string method, string path, (string Name, string Value)[] ownHeaders)
    {
        (string Name, string Value)[] headers =
            [(":authority", Host), (":path", path), (":method", method), (":scheme", "http"), .. ownHeaders, .. UsualHeaders()];
        var headerMap = Field(13, [.. headers.Select(header => Field(1, Text(1, header.Name), Text(3, header.Value)))]);
        var id = Random.Shared.NextInt64().ToString(CultureInfo.InvariantCulture);
        var http = Field(2, Text(1, id), Text(2, method), Text(4, path), Text(5, Host), Text(6, "http"), Text(10, "HTTP/1.1"), headerMap);
        var time = Field(1, Number(1, DateTimeOffset.UtcNow.ToUnixTimeSeconds()), Number(2, 351_982_000));
        return Field(1, Peer(1, Client, 43_312), Peer(2, "10.0.0.5", 8080), Field(4, time, http), Field(11), Field(13));
    }

    private static byte[] Peer(int number, string address, int port) =>
        Field(number, Field(1, Field(1, Text(2, address), Number(3, port))));

    private static byte[] Text(int number, string text) => Field(number, Encoding.ASCII.GetBytes(text));

    private static byte[] Number(int number, long value) =>
        [.. Varint(WireFormat.MakeTag(number, WireFormat.WireType.Varint)), .. Varint(value)];

    private static byte[] Field(int number, params byte[][] parts)
    {
        var field = Varint(WireFormat.MakeTag(number, WireFormat.WireType.LengthDelimited));
        field.AddRange(Varint(parts.Sum(part => part.Length)));
        foreach (var part in parts)
        {
            field.AddRange(part.AsSpan());
        }

        return [.. field];
    }

    private static List<byte> Varint(long value)
    {
        List<byte> bytes = [];
        for (; value >= 0x80; value >>= 7)
        {
            bytes.Add((byte)(value | 0x80));
        }

        bytes.Add((byte)value);
        return bytes;
    }
}
