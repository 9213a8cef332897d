using System.CommandLine;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

/// <summary>The flags that fill <see cref="EnvoyOptions"/>.</summary>
internal sealed class EnvoyFlags
{
    private readonly Option<string> _port = Flag.WithValue("--port", "PORT", "The port on which Envoy listens for clients", "8080");
    private readonly Option<string> _check =
        Flag.WithValue("--check", "ADDRESS", "Where extauthz listens: HOST:PORT or unix:PATH", "127.0.0.1:9191");
    private readonly Option<string> _otlp = Flag.WithValue("--otlp", "HOST:PORT", "Send Envoy's traces to this OTLP gRPC collector");
    private readonly Option<string> _certificate = Flag.WithValue("--tls-cert", "FILE", "Serve TLS with this PEM certificate chain");
    private readonly Option<string> _key = Flag.WithValue("--tls-key", "FILE", "The PEM private key of --tls-cert");
    private readonly Option<string> _clientCa =
        Flag.WithValue("--client-ca", "FILE", "Require a client certificate signed by a CA in this file");

    public IReadOnlyList<Option> All => [_port, _check, _otlp, _certificate, _key, _clientCa];

    /// <exception cref="UsageException">A flag is invalid.</exception>
    public EnvoyOptions Read(ParseResult parsed)
    {
        var port = ReadPort(parsed.GetRequiredValue(_port));
        var check = ReadCheck(parsed.GetRequiredValue(_check));
        if (check is HostAndPort tcp && tcp.IsEnvoyItself(port))
        {
            throw new UsageException($"--check is at port {port}, where Envoy itself would listen; move it, or choose another --port");
        }

        var otlp = parsed.GetValue(_otlp) is { } text ? ReadAddress(_otlp, text, "HOST:PORT, such as `collector:4317`") : null;
        return new EnvoyOptions(port, check, otlp, ReadTls(parsed));
    }

    private static int ReadPort(string text) => HostAndPort.ParsePort(text) switch
    {
        null => throw new UsageException($"--port {SafeText.Quote(text)} is not a port; write a number from 1 to 65535"),
        Bootstrap.AdminPort => throw new UsageException($"--port {Bootstrap.AdminPort} is Envoy's admin port; choose another"),
        { } port => port,
    };

    private static HostAndPort ReadAddress(Option flag, string text, string expectedFormat) => HostAndPort.Parse(text)
        ?? throw new UsageException($"{flag.Name} {SafeText.Quote(text)} is not an address; write {expectedFormat}");

    private static string? ReadPath(ParseResult parsed, Option<string> flag)
    {
        // An unset shell variable, as in --client-ca "$CA", must not turn off client verification.
        var path = parsed.GetValue(flag);
        if (path is not null && string.IsNullOrWhiteSpace(path))
        {
            throw new UsageException($"{flag.Name} is empty; name a file");
        }

        return path;
    }

    private Address ReadCheck(string text)
    {
        if (!text.StartsWith(SocketFile.Prefix, StringComparison.Ordinal))
        {
            return ReadAddress(_check, text, "HOST:PORT, [IPV6]:PORT or unix:PATH");
        }

        var socket = new SocketFile(text[SocketFile.Prefix.Length..]);
        if (!socket.IsUsable)
        {
            throw new UsageException($"--check {SafeText.Quote(text)} is not a valid socket path; use 1 to {SocketFile.MaxBytes} bytes");
        }

        return socket;
    }

    private TlsFiles? ReadTls(ParseResult parsed)
    {
        var certificate = ReadPath(parsed, _certificate);
        var key = ReadPath(parsed, _key);
        var clientCa = ReadPath(parsed, _clientCa);
        if (certificate is not null && key is not null)
        {
            return new TlsFiles(certificate, key, clientCa);
        }

        if (certificate is not null || key is not null)
        {
            throw new UsageException("--tls-cert and --tls-key go together; give both");
        }

        if (clientCa is not null)
        {
            throw new UsageException("--client-ca needs TLS; add --tls-cert and --tls-key");
        }

        return null;
    }
}
