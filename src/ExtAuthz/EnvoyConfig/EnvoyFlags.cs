using System.CommandLine;
using ExtAuthz.Commands;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.EnvoyConfig;

/// <summary>The flags that fill <see cref="EnvoyOptions"/>.</summary>
internal sealed class EnvoyFlags
{
    private readonly Option<string> _port = Flag("--port", "PORT", "The port that clients call", "8080");
    private readonly Option<string> _check = Flag("--check", "ADDRESS", "Where extauthz listens: HOST:PORT or unix:PATH", "127.0.0.1:9191");
    private readonly Option<string> _otlp = Flag("--otlp", "HOST:PORT", "A collector for Envoy's traces, by OTLP over gRPC");
    private readonly Option<string> _certificate = Flag("--tls-cert", "FILE", "Serve TLS with this PEM certificate chain");
    private readonly Option<string> _key = Flag("--tls-key", "FILE", "The PEM private key of --tls-cert");
    private readonly Option<string> _clientCa = Flag("--client-ca", "FILE", "Require a client certificate that one of these roots signed");

    public List<Option> All => [_port, _check, _otlp, _certificate, _key, _clientCa];

    /// <exception cref="UsageException">A flag is wrong.</exception>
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

    private static Option<string> Flag(string name, string value, string description, string? byDefault = null) =>
        new(name) { HelpName = value, Description = description, DefaultValueFactory = byDefault is null ? null : _ => byDefault };

    private static int ReadPort(string text) => HostAndPort.ParsePort(text) switch
    {
        null => throw new UsageException($"--port {SafeText.Quote(text)} is not a port; write a number from 1 to 65535"),
        Bootstrap.AdminPort => throw new UsageException($"--port {Bootstrap.AdminPort} is Envoy's admin port; choose another"),
        { } port => port,
    };

    private static HostAndPort ReadAddress(Option flag, string text, string form) =>
        HostAndPort.Parse(text) ?? throw new UsageException($"{flag.Name} {SafeText.Quote(text)} is not an address; write {form}");

    // An unset shell variable must not turn into a listener that verifies nobody.
    private static string? ReadPath(ParseResult parsed, Option<string> flag) =>
        parsed.GetValue(flag) is var path && path?.Trim() == "" ? throw new UsageException($"{flag.Name} is empty; name a file") : path;

    private Address ReadCheck(string text)
    {
        if (!text.StartsWith(SocketFile.Prefix, StringComparison.Ordinal))
        {
            return ReadAddress(_check, text, "HOST:PORT, [IPV6]:PORT or unix:PATH");
        }

        return new SocketFile(text[SocketFile.Prefix.Length..]) is { IsUsable: true } file
            ? file
            : throw new UsageException($"--check {SafeText.Quote(text)} is no socket; give a path of 1 to {SocketFile.MaxBytes} bytes");
    }

    private TlsFiles? ReadTls(ParseResult parsed) =>
        (ReadPath(parsed, _certificate), ReadPath(parsed, _key), ReadPath(parsed, _clientCa)) switch
        {
            ({ } certificate, { } key, var clientCa) => new TlsFiles(certificate, key, clientCa),
            (null, null, null) => null,
            (null, null, _) => throw new UsageException("--client-ca needs TLS; add --tls-cert and --tls-key"),
            _ => throw new UsageException("--tls-cert and --tls-key go together; give both"),
        };
}
