using System.Globalization;
using System.Text;

namespace ExtAuthz.EndToEnd.StandIn;

/// <summary>An HTTP message as it was on the wire. Each character is one byte, and header names are in lower case.</summary>
internal sealed record WireMessage(string StartLine, List<string> Headers, string Body)
{
    public int Status => int.Parse(StartLine.Split(' ')[1], CultureInfo.InvariantCulture);

    public string? this[string name] => Headers.Find(line => line.StartsWith(name + ": ", StringComparison.Ordinal))?[(name.Length + 2)..];

    public static Task Write(Stream stream, IEnumerable<string> lines, string body = "") =>
        stream.WriteAsync(Encoding.Latin1.GetBytes(string.Join("\r\n", lines) + "\r\n\r\n" + body)).AsTask();

    /// <summary>Reads one HTTP/1.1 message, and not a byte more.</summary>
    public static async Task<WireMessage> Read(Stream stream)
    {
        var message = new WireMessage(await ReadLine(stream), [], "");
        for (var line = await ReadLine(stream); line != ""; line = await ReadLine(stream))
        {
            var parts = line.Split(':', 2);
            message.Headers.Add($"{parts[0].ToLowerInvariant()}: {parts[1].Trim(' ')}");
        }

        var length = int.Parse(message["content-length"] ?? "0", CultureInfo.InvariantCulture);
        var body = message["transfer-encoding"] == "chunked" ? await ReadChunks(stream) : await ReadText(stream, length);
        return message with { Body = body };
    }

    public static async Task<string> ReadText(Stream stream, int length)
    {
        var bytes = new byte[length];
        await stream.ReadExactlyAsync(bytes).AsTask().WaitAsync(Wait.Limit);
        return Encoding.Latin1.GetString(bytes);
    }

    private static async Task<string> ReadLine(Stream stream)
    {
        var line = new StringBuilder();
        for (var next = await ReadText(stream, 1); next != "\n"; next = await ReadText(stream, 1))
        {
            line.Append(next);
        }

        return line.ToString().TrimEnd('\r');
    }

    private static async Task<string> ReadChunks(Stream stream)
    {
        var body = new StringBuilder();
        int length;
        do
        {
            length = Convert.ToInt32(await ReadLine(stream), 16);
            body.Append(await ReadText(stream, length));
            await ReadLine(stream);
        }
        while (length > 0);
        return body.ToString();
    }
}
