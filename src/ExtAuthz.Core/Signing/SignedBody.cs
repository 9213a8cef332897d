using System.Globalization;

namespace ExtAuthz.Core.Signing;

/// <summary>Checks that the body in a check is the whole body that the backend will get.</summary>
internal static class SignedBody
{
    /// <summary>Why the body cannot be verified, or null.</summary>
    public static string? FindFault(SignedRequest request, int maxBodyBytes)
    {
        var length = request.Body.Length;
        if (length > maxBodyBytes)
        {
            return $"the body is larger than maxBodyBytes, {maxBodyBytes}";
        }

        // Envoy sets this header whenever it attaches a body, and drops a client's copy.
        var isPartial = request.Header("x-envoy-auth-partial-body");
        if (isPartial is not (null or "false"))
        {
            return "Envoy sent only part of the body; turn allow_partial_message off";
        }

        var contentLength = request.Header("content-length");
        if (contentLength is not null && !IsNumber(contentLength, length))
        {
            return $"Envoy sent {length} bytes of body, which is not the content-length; it needs with_request_body and pack_as_bytes";
        }

        // A signature over `!` would also pass for any byte that Envoy replaced with it, and the backend gets that byte.
        if (request.BodyCameAsText && request.Body.Span.Contains((byte)'!'))
        {
            return "the body came as text and holds `!`, which Envoy also puts for bytes that are not UTF-8; it needs pack_as_bytes";
        }

        var isAttached = length > 0 || isPartial is not null;
        if (!isAttached && request.Header("transfer-encoding") is not null)
        {
            return "the request has a body that Envoy did not send; it needs with_request_body";
        }

        if (!isAttached && contentLength is null && MayHideABody(request))
        {
            return $"the check shows neither the body of this {request.Method} nor `content-length: 0`; the proxy needs with_request_body";
        }

        // Envoy can report a body as whole when it was cut exactly at the limit.
        if (contentLength is null && length == maxBodyBytes)
        {
            return "a body of unstated length fills maxBodyBytes, so it may have been cut";
        }

        return null;
    }

    // Envoy removes transfer-encoding before the check, so a chunked or HTTP/2 body that it does not attach leaves no trace.
    // It never attaches the body of an upgrade request.
    private static bool MayHideABody(SignedRequest request)
    {
        var usuallyHasABody = request.Method is "POST" or "PUT" or "PATCH";
        return usuallyHasABody && (!request.ProxySendsBodies || request.Header("upgrade") is not null);
    }

    private static bool IsNumber(string text, int expected) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number == expected;
}
