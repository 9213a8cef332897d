using System.Buffers;
using System.Buffers.Text;
using System.Text.Json;
using System.Text.Unicode;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Invocations;

/// <summary>
/// A function backend's event. See
/// https://docs.aws.amazon.com/apigateway/latest/developerguide/http-api-develop-integrations-lambda.html and
/// https://docs.aws.amazon.com/apigateway/latest/developerguide/set-up-lambda-proxy-integrations.html.
/// </summary>
internal static class ProxyEvent
{
    private const int UsualHeadBytes = 2048;

    private static ReadOnlySpan<byte> BodyStart => ",\"body\":\""u8;

    private static ReadOnlySpan<byte> BodyEnd => "\"}"u8;

    /// <summary>No larger body can fit an event, so it need not be read.</summary>
    public static int MaxBodyBytes(Invocation invocation) =>
        invocation.HasBinaryType ? LambdaIntegration.MaxEventBytes / 4 * 3 : LambdaIntegration.MaxEventBytes;

    /// <summary>Returns null if the event is over Lambda's limit. The lease then covers the event in place of the body.</summary>
    /// <exception cref="MemoryExhaustedException">The event does not fit <paramref name="memory"/>.</exception>
    public static ReadOnlyMemory<byte>? Build(Invocation invocation, ReadOnlySpan<byte> body, MemoryBudget.Lease memory)
    {
        var isBase64 = IsBase64(invocation, body);
        var withoutBody = WriteAllButBody(invocation, body.Length, isBase64);
        if (body.IsEmpty)
        {
            memory.Resize(withoutBody.Length);
            return withoutBody;
        }

        var withoutClosingBrace = withoutBody.Span[..^1];
        var bodyLength = isBase64 ? Base64.GetMaxEncodedToUtf8Length(body.Length) : JsonString.Measure(body);
        var length = withoutClosingBrace.Length + BodyStart.Length + bodyLength + BodyEnd.Length;
        if (length > LambdaIntegration.MaxEventBytes)
        {
            return null;
        }

        memory.Resize(length);
        var whole = GC.AllocateUninitializedArray<byte>(length);
        var rest = Append(whole, withoutClosingBrace);
        rest = Append(rest, BodyStart);
        rest = isBase64 ? AppendBase64(rest, body) : AppendText(rest, body);
        Append(rest, BodyEnd);
        return whole;
    }

    private static bool IsBase64(Invocation invocation, ReadOnlySpan<byte> body)
    {
        if (body.IsEmpty)
        {
            return false;
        }

        return invocation.HasBinaryType || (invocation.Integration.Format != PayloadFormat.Rest && !Utf8.IsValid(body));
    }

    private static ReadOnlyMemory<byte> WriteAllButBody(Invocation invocation, int bodyLength, bool isBase64)
    {
        var format = invocation.Integration.Format;
        var buffer = new ArrayBufferWriter<byte>(UsualHeadBytes);
        using (var json = new Utf8JsonWriter(buffer, JsonText.WriterOptions))
        {
            var proxied = new ProxiedRequest(bodyLength, invocation.RewrittenPath);
            json.WriteStartObject();
            WriteRequest(new EventBuilder(json, invocation.Context, invocation.Integration.HeaderSpelling, proxied), format);
            json.WriteBoolean("isBase64Encoded", isBase64);
            if (bodyLength == 0 && format != PayloadFormat.HttpV2)
            {
                json.WriteNull("body");
            }

            json.WriteEndObject();
        }

        return buffer.WrittenMemory;
    }

    private static void WriteRequest(EventBuilder builder, PayloadFormat format)
    {
        if (format == PayloadFormat.HttpV2)
        {
            builder.Json.WriteString("version", "2.0");
            builder.WriteHttpV2Request();
            builder.RequestContext.WriteHttpV2();
            return;
        }

        if (format == PayloadFormat.HttpV1)
        {
            builder.Json.WriteString("version", "1.0");
        }

        builder.WriteProxyRequest();
        builder.RequestContext.WriteHttpV1OrRest();
    }

    /// <summary>Each of these returns the space after what it wrote.</summary>
    private static Span<byte> Append(Span<byte> space, ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(space);
        return space[bytes.Length..];
    }

    private static Span<byte> AppendText(Span<byte> space, ReadOnlySpan<byte> body)
    {
        var written = JsonString.Write(body, space);
        return space[written..];
    }

    private static Span<byte> AppendBase64(Span<byte> space, ReadOnlySpan<byte> body)
    {
        Base64.EncodeToUtf8(body, space, out _, out var written);
        return space[written..];
    }
}
