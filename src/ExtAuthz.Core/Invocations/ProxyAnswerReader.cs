using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Invocations;

/// <summary>Reads a function backend's answer by API Gateway's rules.</summary>
internal readonly struct ProxyAnswerReader(Invocation invocation)
{
    private const string Json = "application/json";

    // Longer than any status, flag or error type, so that a huge value is never made a string.
    private const int MaxScalarBytes = 100;

    private static readonly string[] RestMembers = ["statusCode", "headers", "multiValueHeaders", "body", "isBase64Encoded"];

    private PayloadFormat Format => invocation.Integration.Format;

    /// <summary>The response may share the answer's buffer, which this may overwrite.</summary>
    /// <exception cref="InvocationException">The function failed, or its answer is malformed.</exception>
    public ProxyResponse Read(FunctionResponse response)
    {
        try
        {
            var answer = AnswerMembers.Parse(response.Body);
            ThrowIfFunctionError(response, answer);
            var isInferred = Format == PayloadFormat.HttpV2 && answer["statusCode"].IsNull;
            return isInferred ? Infer(answer.Whole) : ReadResponse(answer);
        }
        catch (Exception error) when (error is InvalidOperationException or JsonException)
        {
            throw InvocationException.Malformed("its answer has half of a surrogate pair, or headers that are nested too deeply");
        }
    }

    private static ProxyResponse Infer(RawJson answer)
    {
        var body = answer.Kind == JsonTokenType.String ? answer.Unquote() : answer.Text;
        return new ProxyResponse(200, [new Header("content-type", Json)], body);
    }

    /// <summary>A short string without its quotes, or any other short value as it is written.</summary>
    private static string? ReadScalar(RawJson value)
    {
        if (value.Text.Length > MaxScalarBytes)
        {
            return null;
        }

        var text = value.Kind == JsonTokenType.String ? value.Unquote() : value.Text;
        return Encoding.UTF8.GetString(text.Span);
    }

    private static bool ReadBase64Flag(RawJson flag)
    {
        if (flag.IsNull)
        {
            return false;
        }

        return bool.TryParse(ReadScalar(flag), out var isSet)
            ? isSet
            : throw InvocationException.Malformed("its `isBase64Encoded` is neither true nor false");
    }

    private static Memory<byte> DecodeBase64(Memory<byte> text)
    {
        var missingPadding = (4 - (text.Length % 4)) % 4;
        if (missingPadding > 0 && !text.Span.ContainsAny(" \t\r\n="u8))
        {
            byte[] padded = [.. text.Span, .. "==="u8[..missingPadding]];
            text = padded;
        }

        if (Base64.DecodeFromUtf8InPlace(text.Span, out var length) != OperationStatus.Done)
        {
            throw new InvocationException(InvocationResult.BadBase64, "its `body` is not base64, although `isBase64Encoded` is true");
        }

        return text[..length];
    }

    private void ThrowIfFunctionError(FunctionResponse response, AnswerMembers answer)
    {
        if (invocation.Client.Settings.IsEmulator && FunctionErrors.IsEmulatorTimeout(response.Body))
        {
            throw new InvocationException(InvocationResult.FunctionError, FunctionErrors.EmulatorTimeout);
        }

        if (response.IsFlaggedAsError || IsUnflaggedError(answer))
        {
            var errorType = answer["errorType"].Kind == JsonTokenType.String ? ReadScalar(answer["errorType"]) : null;
            throw new InvocationException(InvocationResult.FunctionError, FunctionErrors.Describe(errorType));
        }
    }

    // Lambda's emulator flags no error, and format 2.0 would send the stack trace to the client with 200.
    private bool IsUnflaggedError(AnswerMembers answer)
    {
        if (answer["errorMessage"].IsNull || !answer["statusCode"].IsNull)
        {
            return false;
        }

        // Any other `url` may be an emulator behind a proxy.
        var function = invocation.Client.Settings;
        return function.IsEmulator || (function.SigningRegion is null && !answer["errorType"].IsNull);
    }

    private ProxyResponse ReadResponse(AnswerMembers answer)
    {
        if (answer.Whole.Kind != JsonTokenType.StartObject)
        {
            throw InvocationException.Malformed("its answer is not a JSON object");
        }

        if (Format == PayloadFormat.Rest && answer.Names.Any(name => !RestMembers.Contains(name)))
        {
            throw InvocationException.Malformed($"its answer has a key other than {string.Join(", ", RestMembers)}");
        }

        var status = ReadStatus(answer["statusCode"]);
        var headers = AnswerHeaders.Read(answer, Format);
        if (!headers.Exists(header => header.Name.Equals("content-type", StringComparison.OrdinalIgnoreCase)))
        {
            headers.Add(new Header("content-type", Format == PayloadFormat.Rest ? Json : "text/plain; charset=utf-8"));
        }

        var body = ReadBody(answer);
        return new ProxyResponse(status, headers, ResponseRules.AllowsBody(status) ? body : default);
    }

    private int ReadStatus(RawJson statusCode)
    {
        if (statusCode.IsNull)
        {
            return Format == PayloadFormat.Rest ? 200 : throw InvocationException.Malformed("its answer has no `statusCode`");
        }

        // HTTP cannot end a request with a 1xx status.
        var isNumber = int.TryParse(ReadScalar(statusCode), NumberStyles.None, CultureInfo.InvariantCulture, out var status);
        if (!isNumber || status is < 200 or > 599)
        {
            throw InvocationException.Malformed("its `statusCode` is not a whole number from 200 to 599");
        }

        return status;
    }

    private Memory<byte> ReadBody(AnswerMembers answer)
    {
        var isBase64 = ReadBase64Flag(answer["isBase64Encoded"]);
        var body = answer["body"];
        if (body.IsNull)
        {
            return default;
        }

        if (body.Kind != JsonTokenType.String)
        {
            throw InvocationException.Malformed("its `body` is not a string");
        }

        return isBase64 && ClientAcceptsBinary() ? DecodeBase64(body.Unquote()) : body.Unquote();
    }

    // A REST API gives any other client the base64 text.
    private bool ClientAcceptsBinary() => Format != PayloadFormat.Rest
        || invocation.Integration.BinaryMediaTypes.MatchFirstTypeIn(invocation.Context.Request.Headers["accept"]);
}
