using System.CommandLine;
using System.Text;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Throttling;
using ExtAuthz.DevKeys;
using ExtAuthz.Terminal;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Commands;

internal sealed class ExplainCommand : Subcommand
{
    private readonly ConfigOption _config;
    private readonly Argument<string> _method = new("METHOD") { Description = "The HTTP method, such as GET" };
    private readonly Argument<string> _path = new("PATH") { Description = "The path as the client sends it, with stage and query" };
    private readonly Option<string[]> _headers =
        new("--header", "-H") { Description = "A request header. May be repeated", HelpName = "name: value" };
    private readonly Option<string> _sourceIp = Flag.WithValue("--source-ip", "IP", "The client's IP address [default: 127.0.0.1]");
    private readonly Option<string> _body = new("--data", "-d") { Description = "The body of a signed request", HelpName = "TEXT" };
    private readonly Option<string> _clientCertificate = Flag.WithValue("--client-cert", "FILE", "The client's certificate, in PEM");
    private readonly Option<bool> _dev = new("--dev") { Description = "Also accept tokens from `extauthz token`" };
    private readonly Option<bool> _json = new("--json") { Description = "Print a JSON object" };

    public ExplainCommand(CommandContext context)
        : base("explain", "Show step by step how one request is decided. Calls the real issuer or function", context)
    {
        _config = new ConfigOption(context);
        Add(_method);
        Add(_path);
        AddOptions(_config, _headers, _sourceIp, _body, _clientCertificate, _dev, _json);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "extauthz explain GET /books/1 -H \"authorization: Bearer $TOKEN\"",
        "extauthz explain GET /books/1 --dev -H \"authorization: Bearer $(extauthz token)\"",
        "extauthz explain POST /login --json",
    ];

    protected override async Task<int> RunAsync(ParseResult parsed)
    {
        var request = ReadRequest(parsed);
        if (_config.LoadResolved(parsed)?.Complete is not { } config)
        {
            return ExitCode.BadInput;
        }

        var devKey = parsed.GetValue(_dev) ? await DevKeyFile.LoadOrCreateAsync(Context) : null;
        using var builder = new GatewayBuilder(TimeProvider.System, NullLogger.Instance, new LocalCounters(TimeProvider.System))
        {
            DevKeys = devKey?.ToKeySource(),
        };
        var explanation = new Explanation();
        var decision = await builder.Build(config).DecideAsync(request, explanation);

        var output = new ExplanationOutput(request, decision, explanation);
        if (parsed.GetValue(_json))
        {
            JsonOutput.Print(Context, output.WriteJson);
        }
        else
        {
            output.PrintText(Context);
        }

        return decision.IsDenial ? ExitCode.Failed : ExitCode.Ok;
    }

    private static (string Name, string Value) ReadHeader(string line)
    {
        var parts = line.Split(':', 2, StringSplitOptions.TrimEntries);
        if (parts.Length != 2 || !HeaderNames.IsValid(parts[0]))
        {
            // The message does not quote the line, which may hold a token.
            throw new UsageException("a header has no name before a colon; write -H 'name: value'");
        }

        return (parts[0], parts[1]);
    }

    private Request ReadRequest(ParseResult parsed)
    {
        var target = parsed.GetRequiredValue(_path);
        if (!target.StartsWith('/'))
        {
            throw new UsageException("PATH does not start with `/`; write it like `/books/1`, without scheme and host");
        }

        var sourceIp = parsed.GetValue(_sourceIp);
        if (sourceIp is not null && !Addresses.TryParse(sourceIp, out _))
        {
            throw new UsageException("--source-ip is not an IP address; write it like `192.0.2.1`");
        }

        var headers = (parsed.GetValue(_headers) ?? []).Select(ReadHeader);
        return Request.Describe(parsed.GetRequiredValue(_method), target, headers, sourceIp) with
        {
            Body = Encoding.UTF8.GetBytes(parsed.GetValue(_body) ?? ""),
            Certificate = parsed.GetValue(_clientCertificate) is { } file ? ReadCertificate(file) : "",
        };
    }

    /// <summary>Returns URL-encoded PEM, as Envoy sends it.</summary>
    private string ReadCertificate(string file)
    {
        var encoded = Uri.EscapeDataString(TextFile.Decode(Context.ReadFile(file), file));
        if (ClientCertificate.Read(encoded) is null)
        {
            throw new UsageException($"{SafeText.Quote(file)} holds no certificate; name a PEM file");
        }

        return encoded;
    }
}
