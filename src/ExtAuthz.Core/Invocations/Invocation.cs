using System.Runtime.InteropServices;
using System.Security.Cryptography;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Invocations;

/// <summary>
/// An allowed request for a function backend, complete but for its body. It keeps the settings that it was allowed under,
/// whatever a reload does afterwards.
/// </summary>
internal sealed class Invocation
{
    // An estimate for the context and the objects around it.
    private const int FixedBytes = 2048;
    private const int BytesPerHeaderLine = 96;

    private readonly byte[]? _signedBodyHash;
    private bool? _hasBinaryType;

    public Invocation(CheckContext check, Forward forward)
    {
        Context = check.CopyForBackend(BackendHeaders(check.Request, forward));
        Bytes = EstimateBytes(Context);
        _signedBodyHash = check.Identity?.Signer is null ? null : SHA256.HashData(check.Request.Body.Span);
    }

    public CheckContext Context { get; }

    public required LambdaIntegration Integration { get; init; }

    public required FunctionClient Client { get; init; }

    public required CustomResponses Responses { get; init; }

    /// <summary>Null unless the route has a <c>path</c>.</summary>
    public required string? RewrittenPath { get; init; }

    /// <summary>The memory that it retains.</summary>
    public long Bytes { get; }

    /// <summary>True for a method that changes nothing, which Envoy also sends again to an HTTP backend.</summary>
    public bool MayRunTwice => Context.Request.Method is "GET" or "HEAD" or "OPTIONS" && MethodAliases.Overrides(Context.Request) is null;

    /// <summary>True if the body goes in base64, whatever its bytes are.</summary>
    public bool HasBinaryType => _hasBinaryType ??= Integration.IsBinaryType(Context.Request.Headers["content-type"]);

    /// <summary>A signature covers the body that the check saw, and no other.</summary>
    public bool AcceptsBody(ReadOnlySpan<byte> body) =>
        _signedBodyHash is null || SHA256.HashData(body).AsSpan().SequenceEqual(_signedBodyHash);

    /// <summary>The headers as Envoy would pass them to an HTTP backend after this allow.</summary>
    private static RequestHeaders BackendHeaders(Request request, Forward forward)
    {
        // Envoy adds the first to the check alone. The second is the ticket's, even if a route maps it.
        HashSet<string> dropped = ["x-envoy-auth-partial-body", HeaderNames.Invocation, .. forward.Remove];
        var added = forward.Set.FindAll(header => header.Name != HeaderNames.Invocation);
        dropped.UnionWith(added.Select(header => header.Name));

        var lines = new List<HeaderLine>(request.Headers.Lines.Length + added.Count);
        foreach (var line in request.Headers.Lines)
        {
            if (!dropped.Contains(line.Name) && !line.Name.StartsWith(':'))
            {
                lines.Add(line);
            }
        }

        lines.AddRange(added.Select(header => new HeaderLine(header.Name, header.Value)));
        return new RequestHeaders(lines);
    }

    private static long EstimateBytes(CheckContext context)
    {
        // The path is held in several forms, at two bytes a character.
        var request = context.Request;
        long bytes = FixedBytes + (request.Target.Length * 10) + (request.Certificate.Length * 2);
        foreach (var line in request.Headers.Lines)
        {
            bytes += BytesPerHeaderLine + (line.Name.Length * 2) + line.Bytes.Length;
        }

        // A cached identity is shared, but the cache may evict it first.
        return bytes + BytesOf(context.Identity?.Claims ?? default) + BytesOf(context.UserInfo);
    }

    private static int BytesOf(Value value) => value.IsMissing ? 0 : JsonMarshal.GetRawUtf8Value(value.Json).Length * 2;
}
