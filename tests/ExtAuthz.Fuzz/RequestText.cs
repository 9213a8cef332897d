using System.Text;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz;

/// <summary>A request as a fuzzer can mutate it: <c>METHOD TARGET HOST PEER</c>, header lines, an empty line, and the body.</summary>
internal sealed record RequestText(byte[] Method, byte[] Target, byte[] Host, string Peer, List<HeaderLine> Headers, byte[] Body)
{
    public static RequestText? Parse(byte[] input)
    {
        // Latin-1 keeps every byte.
        if (Encoding.Latin1.GetString(input).Split("\n\n", 2) is not [var head, var body])
        {
            return null;
        }

        var lines = head.Split('\n');
        if (lines[0].Split(' ') is not [var method, var target, var host, var peer])
        {
            return null;
        }

        return new RequestText(Bytes(method), Bytes(target), Bytes(host), peer, [.. lines.Skip(1).Select(ParseHeader)], Bytes(body));
    }

    public Request ToRequest() => new()
    {
        Method = Encoding.UTF8.GetString(Method),
        Target = Encoding.UTF8.GetString(Target),
        Host = Encoding.UTF8.GetString(Host),
        PeerAddress = Peer,
        Port = 443,
        Headers = new RequestHeaders(Headers),
    };

    private static HeaderLine ParseHeader(string line)
    {
        var parts = line.Split(": ", 2);
        return new HeaderLine(parts[0].ToLowerInvariant(), Bytes(parts[^1]));
    }

    private static byte[] Bytes(string text) => Encoding.Latin1.GetBytes(text);
}
