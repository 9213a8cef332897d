using System.CommandLine;
using ExtAuthz.Core.Documents;
using ExtAuthz.Dev;
using ExtAuthz.DevKeys;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

/// <summary>Like <c>serve</c>, it takes over the whole process. Unlike it, it trusts the dev key.</summary>
internal sealed class DevCommand : Subcommand
{
    private readonly ConfigOption _config;
    private readonly Option<string> _port = Flag.WithValue("--port", "PORT", "The port on 127.0.0.1. 0 picks a free one", "8080");
    private readonly Option<string> _proxy =
        Flag.WithValue("--proxy", "auto|envoy|builtin", "Use the `envoy` on the PATH, or the built-in proxy. auto prefers Envoy", "auto");
    private readonly Option<bool> _echo = new("--echo") { Description = "Replace the HTTP backends with an echo of each request" };

    public DevCommand(CommandContext context)
        : base("dev", "Run a development gateway on 127.0.0.1. It accepts tokens from `extauthz token`", context)
    {
        _config = new ConfigOption(context);
        AddOptions(_config, _port, _proxy, _echo);
    }

    public override IReadOnlyList<string> Examples => ["extauthz dev --echo", "extauthz dev --port 3000 --proxy envoy"];

    protected override async Task<int> RunAsync(ParseResult parsed)
    {
        var options = new DevOptions(parsed.GetRequiredValue(_config), ReadProxy(parsed.GetRequiredValue(_proxy)), parsed.GetValue(_echo));

        // First of all, so that a `curl` on the line after `dev &` waits for the gateway instead of being refused.
        using var socket = LoopbackSocket.Listen(ReadPort(parsed.GetRequiredValue(_port)));
        if (_config.LoadResolved(parsed) is not { } loaded)
        {
            return ExitCode.BadInput;
        }

        var key = await DevKeyFile.LoadOrCreateAsync(Context);
        return await DevServer.RunAsync(options, socket, loaded, key, Context);
    }

    private static int ReadPort(string text)
    {
        var port = text == "0" ? 0 : HostAndPort.ParsePort(text);
        return port ?? throw new UsageException($"--port {SafeText.Quote(text)} is not a port; write a number from 0 to 65535");
    }

    private static ProxyChoice ReadProxy(string text) => text switch
    {
        "auto" => ProxyChoice.Auto,
        "envoy" => ProxyChoice.Envoy,
        "builtin" => ProxyChoice.BuiltIn,
        _ => throw new UsageException($"--proxy cannot be {SafeText.Quote(text)}; use auto, envoy or builtin"),
    };
}
