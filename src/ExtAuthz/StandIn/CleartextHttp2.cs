using System.Buffers;
using System.IO.Pipelines;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;

namespace ExtAuthz.StandIn;

/// <summary>
/// Serves HTTP/1.1 and HTTP/2 on one port without TLS, as Envoy does. Kestrel chooses between them only by ALPN, so a
/// connection that opens with HTTP/2's preface is presented to it as one that negotiated <c>h2</c>.
/// </summary>
internal static class CleartextHttp2
{
    private static ReadOnlySpan<byte> Preface => "PRI * HTTP/2"u8;

    public static ConnectionDelegate Detect(ConnectionDelegate next) => async connection =>
    {
        var stopping = connection.Features.Get<IConnectionLifetimeNotificationFeature>();
        try
        {
            if (await StartsWithPrefaceAsync(connection.Transport.Input, stopping?.ConnectionClosedRequested ?? default))
            {
                var negotiated = new NegotiatedHttp2();
                connection.Features.Set<ITlsConnectionFeature>(negotiated);
                connection.Features.Set<ITlsApplicationProtocolFeature>(negotiated);
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            return;
        }

        await next(connection);
    };

    private static async Task<bool> StartsWithPrefaceAsync(PipeReader input, CancellationToken stopping)
    {
        // No HTTP/1 request is shorter than this, so none waits here.
        var read = await input.ReadAtLeastAsync(Preface.Length, stopping);
        var start = read.Buffer.Slice(0, Math.Min(Preface.Length, read.Buffer.Length)).ToArray();
        input.AdvanceTo(read.Buffer.Start);
        return Preface.SequenceEqual(start);
    }

    private sealed class NegotiatedHttp2 : ITlsConnectionFeature, ITlsApplicationProtocolFeature
    {
        public ReadOnlyMemory<byte> ApplicationProtocol { get; } = "h2"u8.ToArray();

        public X509Certificate2? ClientCertificate { get; set; }

        public Task<X509Certificate2?> GetClientCertificateAsync(CancellationToken cancellationToken) => Task.FromResult(ClientCertificate);
    }
}
