using System.Buffers;
using System.Text;

namespace ExtAuthz.Benchmarks.Load;

/// <summary>
/// The HTTP/2 headers of Envoy's gRPC call, in HPACK. The first call of a connection puts them in the dynamic table and later calls
/// refer to it. A traced call adds a new sampled traceparent.
/// </summary>
internal sealed class CallHeaders
{
    private const byte Indexed = 0x80;
    private const byte LiteralAndIndex = 0x40;
    private const byte Literal = 0x00;
    private const int FirstDynamicIndex = 62;

    private static readonly (string Name, string Value)[] Always =
    [
        (":method", "POST"),
        (":path", "/envoy.service.auth.v3.Authorization/Check"),
        (":authority", "extauthz"),
        (":scheme", "http"),
        ("te", "trailers"),
        ("grpc-timeout", "6000m"),
        ("content-type", "application/grpc"),
        ("x-envoy-internal", "true"),
        ("x-forwarded-for", "127.0.0.1"),
        ("x-envoy-expected-rq-timeout-ms", "6000"),
    ];

    private readonly ArrayBufferWriter<byte> _block = new();
    private readonly (string Name, string Value)[] _headers;
    private readonly bool _traced;
    private readonly byte[] _traceparent = "00-0af7651916cd43dd8448eb211c80319c-69cd5bf07baff992-01"u8.ToArray();
    private bool _inTable;

    public CallHeaders(bool traced)
    {
        _traced = traced;
        _headers = traced ? [.. Always, ("tracestate", "")] : Always;
    }

    public ReadOnlySpan<byte> Next()
    {
        _block.ResetWrittenCount();
        for (var i = 0; i < _headers.Length; i++)
        {
            if (_inTable)
            {
                // The table counts from its newest entry.
                _block.Write([(byte)(Indexed | (FirstDynamicIndex + _headers.Length - 1 - i))]);
            }
            else
            {
                Write(LiteralAndIndex, Encoding.ASCII.GetBytes(_headers[i].Name), Encoding.ASCII.GetBytes(_headers[i].Value));
            }
        }

        _inTable = true;
        if (_traced)
        {
            Random.Shared.GetItems("0123456789abcdef"u8, _traceparent.AsSpan(3, 32));
            Write(Literal, "traceparent"u8, _traceparent);
        }

        return _block.WrittenSpan;
    }

    // Every name and value here is under 127 bytes, so its length is one byte.
    private void Write(byte kind, ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        _block.Write([kind, (byte)name.Length]);
        _block.Write(name);
        _block.Write([(byte)value.Length]);
        _block.Write(value);
    }
}
