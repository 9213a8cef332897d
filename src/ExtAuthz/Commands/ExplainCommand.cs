using System.CommandLine;
using System.Text;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Throttling;
using ExtAuthz.Terminal;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Commands;

internal static class ExplainCommand
{
    private static readonly Option<string> Config = ConfigOption.Create();
    private static readonly Argument<string> Method = new("METHOD") { Description = "Such as GET" };
    private static readonly Argument<string> Path = new("PATH") { Description = "With its stage and query, as the client sends it" };
    private static readonly Option<string[]> Headers =
        new("--header", "-H") { Description = "A header; may be repeated", HelpName = "name: value" };
    private static readonly Option<string> SourceIp =
        new("--source-ip") { Description = "The client's address [default: 127.0.0.1]", HelpName = "IP" };
    private static readonly Option<string> Data =
        new("--data", "-d") { Description = "The body, for a signed request", HelpName = "TEXT" };
    private static readonly Option<string> ClientCert =
        new("--client-cert") { Description = "The client's certificate, in PEM", HelpName = "FILE" };
    private static readonly Option<bool> Json = new("--json") { Description = "Print a JSON object" };

    public static Command Create()
    {
        var command = new Command("explain", "Decide one request stage by stage. It calls the real issuer or function")
        {
            Method, Path, Config, Headers, SourceIp, Data, ClientCert, Json,
        };
        Examples.Add(command, "extauthz explain GET /books/1 -H \"authorization: Bearer $TOKEN\"", "extauthz explain POST /login --json");
        command.SetAction((parsed, _) => RunAsync(parsed));
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed)
    {
        var request = ReadRequest(parsed);
        if (ConfigOption.Load(parsed.GetRequiredValue(Config), needsValues: true)?.Complete is not { } config)
        {
            return ExitCode.BadInput;
        }

        using var builder = new GatewayBuilder(TimeProvider.System, NullLogger.Instance, new LocalCounters(TimeProvider.System));
        var explanation = new Explanation();
        var decision = await builder.Build(config).DecideAsync(request, explanation);
        var output = new ExplanationOutput(request, decision, explanation);
        (parsed.GetValue(Json) ? output.PrintJson : (Action)output.PrintSteps)();
        return decision.IsDenial ? ExitCode.Denied : ExitCode.Ok;
    }

    private static Request ReadRequest(ParseResult parsed)
    {
        if (parsed.GetRequiredValue(Path) is not ['/', ..] target)
        {
            throw new UsageException("PATH does not start with `/`; write it like `/books/1`, without scheme and host");
        }

        var address = parsed.GetValue(SourceIp);
        if (address is not null && !Addresses.TryParse(address, out _))
        {
            throw new UsageException("--source-ip is not an IP address; write it like `192.0.2.1`");
        }

        var headers = (parsed.GetValue(Headers) ?? []).Select(ReadHeader);
        return Request.Describe(parsed.GetRequiredValue(Method), target, headers, address) with
        {
            Body = Encoding.UTF8.GetBytes(parsed.GetValue(Data) ?? ""),
            Certificate = parsed.GetValue(ClientCert) is { } file ? ReadCertificate(file) : "",
        };
    }

    // The line is not quoted, since it may hold a token.
    private static (string, string) ReadHeader(string line) =>
        line.Split(':', 2, StringSplitOptions.TrimEntries) is [var name, var value] && HeaderNames.IsValid(name)
            ? (name, value)
            : throw new UsageException("a header has no name before a colon; write -H 'name: value'");

    private static string ReadCertificate(string file) =>
        Uri.EscapeDataString(TextFile.Read(file)) is var pem && ClientCertificate.Read(pem) is not null
            ? pem
            : throw new UsageException($"{SafeText.Quote(file)} holds no certificate; name a PEM file");
}
