using System.Text;

namespace ExtAuthz.EndToEnd.StandIn;

/// <summary>One HTTP/2 request, written by hand, because HttpClient will not send a lower-case method or a raw byte in a path.</summary>
internal static class RawHttp2
{
    private const char Data = '\0';
    private const char Headers = '\x1';
    private const char Reset = '\x3';
    private const char Settings = '\x4';
    private const char GoAway = '\x7';
    private const int EndStream = 1;
    private const int EndHeaders = 4;

    // The entries of HPACK's static table (RFC 7541, appendix A) that the responses here use.
    private static readonly Dictionary<int, string> StaticTable = new()
    {
        [8] = ":status: 200",
        [12] = ":status: 400",
        [13] = ":status: 404",
        [14] = ":status: 500",
        [20] = "access-control-allow-origin: ",
        [28] = "content-length: ",
        [31] = "content-type: ",
        [33] = "date: ",
        [54] = "server: ",
        [59] = "vary: ",
    };

    /// <summary>Returns the response. A reset stream has the status 0.</summary>
    public static async Task<WireMessage> Send(Stream stream, List<(string Name, string Value)> headers, string? body)
    {
        var isTunnel = headers.Contains((":method", "CONNECT"));
        var block = string.Concat(headers.Select(header => "\0" + Literal(header.Name) + Literal(header.Value)));
        var request = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"
            + Frame(Settings, flags: 0, streamId: 0, "")
            + Frame(Headers, body is null && !isTunnel ? EndHeaders | EndStream : EndHeaders, streamId: 1, block)
            + (body is null ? "" : Frame(Data, EndStream, streamId: 1, body));
        await stream.WriteAsync(Encoding.Latin1.GetBytes(request));
        return await ReadResponse(stream, isTunnel);
    }

    private static async Task<WireMessage> ReadResponse(Stream stream, bool isTunnel)
    {
        List<string> lines = [];
        var body = "";
        while (true)
        {
            var head = await WireMessage.ReadText(stream, 9);
            var payload = await WireMessage.ReadText(stream, (head[1] << 8) | head[2]);
            var type = head[3];
            if (type is Reset or GoAway)
            {
                return new WireMessage("HTTP/2 0", [], "");
            }

            lines.AddRange(type == Headers ? Decode(new Queue<char>(payload)) : []);
            body += type == Data ? payload : "";
            if (type is Headers or Data && (isTunnel || (head[4] & EndStream) != 0))
            {
                return new WireMessage(lines[0], lines[1..], body);
            }
        }
    }

    private static string Frame(char type, int flags, int streamId, string payload) =>
        $"\0{(char)(payload.Length >> 8)}{(char)(payload.Length & 0xFF)}{type}{(char)flags}\0\0\0{(char)streamId}{payload}";

    // A length of 127 or more takes a second byte, which is enough here.
    private static string Literal(string text) =>
        text.Length < 127 ? $"{(char)text.Length}{text}" : $"\x7F{(char)(text.Length - 127)}{text}";

    // Kestrel uses no Huffman coding, and the first response of a connection cannot refer to the dynamic table.
    private static IEnumerable<string> Decode(Queue<char> block)
    {
        while (block.Count > 0)
        {
            if (block.Peek() >= 0x80)
            {
                yield return StaticTable[ReadInteger(block, mask: 0x7F)];
                continue;
            }

            var index = ReadInteger(block, mask: block.Peek() >= 0x40 ? 0x3F : 0x0F);
            var name = index == 0 ? ReadLiteral(block) : StaticTable[index].Split(": ")[0];
            yield return $"{name}: {ReadLiteral(block)}";
        }
    }

    private static int ReadInteger(Queue<char> block, int mask)
    {
        var value = block.Dequeue() & mask;
        return value < mask ? value : value + block.Dequeue();
    }

    private static string ReadLiteral(Queue<char> block) =>
        string.Concat(Enumerable.Range(0, ReadInteger(block, mask: 0x7F)).Select(_ => block.Dequeue()));
}
