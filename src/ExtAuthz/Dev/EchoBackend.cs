using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.EnvoyConfig;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Http.Features;

namespace ExtAuthz.Dev;

/// <summary><c>--echo</c>: answers each request with what it received, as JSON.</summary>
internal static class EchoBackend
{
    private const int MaxBodyBytes = 10 * 1024 * 1024;
    private const string NameWithoutIntegrations = "echo";

    /// <summary>Only the proxy's addresses change. The service decides by the real config, as it would in production.</summary>
    public static EnvoySettings TakeOver(EnvoySettings settings, HostAndPort echo)
    {
        if (settings.Backends.Count == 0)
        {
            return settings with { Backends = [ForEveryRoute(echo)], DefaultBackend = NameWithoutIntegrations };
        }

        var backends = settings.Backends
            .Select(backend => backend with { Address = echo, TlsRoots = null, Protocol = BackendProtocol.Http1 });
        return settings with { Backends = [.. backends] };
    }

    public static async Task AnswerAsync(HttpContext http)
    {
        // Kestrel's own 413 would close the connection during the upload, which the proxy reports as a backend that is down.
        if (http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
        {
            limit.MaxRequestBodySize = null;
        }

        using var body = new MemoryStream();
        if (!await TryReadBodyAsync(http, body))
        {
            await http.Request.Body.CopyToAsync(Stream.Null, http.RequestAborted);
            http.Response.StatusCode = StatusCodes.Status413PayloadTooLarge;
            return;
        }

        using var answer = new MemoryStream();
        using (var json = new Utf8JsonWriter(answer, JsonText.WriterOptions with { Indented = true }))
        {
            WriteRequest(json, http, body.ToArray());
        }

        answer.WriteByte((byte)'\n');
        http.Response.ContentType = "application/json";
        http.Response.Headers.XContentTypeOptions = "nosniff";
        http.Response.ContentLength = answer.Length;
        await http.Response.Body.WriteAsync(answer.ToArray());
    }

    private static void WriteRequest(Utf8JsonWriter json, HttpContext http, byte[] body)
    {
        json.WriteStartObject();
        json.WriteString("method", http.Request.Method);
        json.WriteString("path", http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget);
        json.WriteStartObject("headers");
        foreach (var (name, values) in http.Request.Headers.OrderBy(header => header.Key, StringComparer.OrdinalIgnoreCase))
        {
            json.WriteString(name.ToLowerInvariant(), values.ToString());
        }

        json.WriteEndObject();
        json.WriteString("body", Encoding.UTF8.GetString(body));
        json.WriteEndObject();
    }

    private static Backend ForEveryRoute(HostAndPort echo) => new()
    {
        Name = NameWithoutIntegrations,
        Id = NameWithoutIntegrations,
        Address = echo,
        TlsRoots = null,
        Protocol = BackendProtocol.Http1,
        Timeout = TimeSpan.Zero,
        IdleTimeout = TimeSpan.Zero,
    };

    /// <summary>False if the body is too large.</summary>
    private static async Task<bool> TryReadBodyAsync(HttpContext http, MemoryStream body)
    {
        await StreamCopyOperation.CopyToAsync(http.Request.Body, body, MaxBodyBytes + 1, http.RequestAborted);
        return body.Length <= MaxBodyBytes;
    }
}
