using System.CommandLine;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

/// <summary>The flags that fill <see cref="EnvoyOptions"/>.</summary>
internal sealed class EnvoyFlags
{
    // With less, an idle Envoy would already be refusing requests.
    private const int SmallestHeapMegabytes = 16;
    private const int LargestHeapMegabytes = 1024 * 1024;

    private readonly Option<string> _address =
        Flag.WithValue("--address", "IP", "The address on which Envoy listens; :: accepts IPv6 and IPv4", "0.0.0.0");
    private readonly Option<string> _port = Flag.WithValue("--port", "PORT", "The port on which Envoy listens for clients", "8080");
    private readonly Option<string> _check =
        Flag.WithValue("--check", "ADDRESS", "Where extauthz listens: HOST:PORT or unix:PATH", "127.0.0.1:9191");
    private readonly Option<string> _functions =
        Flag.WithValue("--functions", "ADDRESS", "The --functions address of `extauthz serve`: HOST:PORT or unix:PATH", "127.0.0.1:9193");
    private readonly Option<string> _otlp = Flag.WithValue("--otlp", "HOST:PORT", "Send Envoy's traces to this OTLP gRPC collector");
    private readonly Option<string> _certificate = Flag.WithValue("--tls-cert", "FILE", "Serve TLS with this PEM certificate chain");
    private readonly Option<string> _key = Flag.WithValue("--tls-key", "FILE", "The PEM private key of --tls-cert");
    private readonly Option<string> _clientCa =
        Flag.WithValue("--client-ca", "FILE", "Require a client certificate signed by a CA in this file");
    private readonly Option<bool> _proxyProtocol =
        new("--proxy-protocol") { Description = "Require the PROXY protocol, and take the client's address from it" };
    private readonly Option<bool> _behindProxy =
        new("--behind-proxy") { Description = "Trust x-forwarded-proto and x-forwarded-host. Only your proxy may reach Envoy" };
    private readonly Option<string> _maxHeap =
        Flag.WithValue("--max-heap-mb", "MB", "Shed load before Envoy's heap passes this size; use half the container's limit");

    public IReadOnlyList<Option> All =>
        [_address, _port, _check, _functions, _otlp, _certificate, _key, _clientCa, _proxyProtocol, _behindProxy, _maxHeap];

    /// <exception cref="UsageException">A flag is invalid.</exception>
    public EnvoyOptions Read(ParseResult parsed)
    {
        var listenAddress = ReadListenAddress(parsed.GetRequiredValue(_address));
        var port = ReadPort(parsed.GetRequiredValue(_port));
        var check = ReadServiceAddress(parsed, _check);
        var functions = ReadServiceAddress(parsed, _functions);
        var options = new EnvoyOptions(listenAddress, port, check, functions)
        {
            Otlp = parsed.GetValue(_otlp) is { } otlp ? ReadAddress(_otlp, otlp, "HOST:PORT, such as `collector:4317`") : null,
            Tls = ReadTls(parsed),
            UsesProxyProtocol = parsed.GetValue(_proxyProtocol),
            IsBehindProxy = parsed.GetValue(_behindProxy),
            MaxHeapMegabytes = parsed.GetValue(_maxHeap) is { } maxHeap ? ReadMaxHeap(maxHeap) : null,
        };
        RefuseLoop(_check, check, options);

        // The default must not rule out `--port 9193`, which earlier releases accept.
        if (parsed.GetResult(_functions) is { Implicit: false })
        {
            RefuseLoop(_functions, functions, options);
        }

        return options;
    }

    private static void RefuseLoop(Option flag, Address address, EnvoyOptions options)
    {
        if (options.IsEnvoyItself(address))
        {
            throw new UsageException(
                $"{flag.Name} is at port {options.Port}, where Envoy itself would listen; move it, or choose another --port");
        }
    }

    private static IPAddress ReadListenAddress(string text)
    {
        if (IPAddress.TryParse(text, out var address))
        {
            // The parser also reads `8080` as an IPv4 address, and ignores the port of `[::]:8080`.
            var isIPv6 = address.AddressFamily == AddressFamily.InterNetworkV6;
            var isOnlyAnAddress = isIPv6 ? !text.Contains("]:", StringComparison.Ordinal) : text == address.ToString();
            if (isOnlyAnAddress)
            {
                return address;
            }
        }

        throw new UsageException($"--address {SafeText.Quote(text)} is not an IP address; write `0.0.0.0`, `127.0.0.1` or `::`");
    }

    private static int ReadMaxHeap(string text)
    {
        var isNumber = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var megabytes);
        if (!isNumber || megabytes is < SmallestHeapMegabytes or > LargestHeapMegabytes)
        {
            throw new UsageException(
                $"--max-heap-mb cannot be {SafeText.Quote(text)}; write a number from {SmallestHeapMegabytes} to {LargestHeapMegabytes}");
        }

        return megabytes;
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

    private static Address ReadServiceAddress(ParseResult parsed, Option<string> flag)
    {
        var text = parsed.GetRequiredValue(flag);
        if (!text.StartsWith(UnixSocket.Prefix, StringComparison.Ordinal))
        {
            return ReadAddress(flag, text, "HOST:PORT, [IPV6]:PORT or unix:PATH");
        }

        var socket = new UnixSocket(text[UnixSocket.Prefix.Length..]);
        if (!socket.IsValid)
        {
            throw new UsageException(
                $"{flag.Name} {SafeText.Quote(text)} is not a valid socket path; use 1 to {UnixSocket.MaxBytes} bytes");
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
