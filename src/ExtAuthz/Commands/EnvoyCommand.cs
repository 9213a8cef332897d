using System.CommandLine;
using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.Commands;

internal static class EnvoyCommand
{
    public static Command Create()
    {
        var (config, flags) = (ConfigOption.Create(), new EnvoyFlags());
        var output = new Option<string>("--output", "-o") { Description = "Write to this file, and print nothing", HelpName = "FILE" };
        var command = new Command("envoy", "Print Envoy's config for this file") { config, output };
        flags.All.ForEach(command.Add);
        Examples.Add(
            command,
            "extauthz envoy --output envoy.yaml",
            "extauthz envoy --check unix:/run/extauthz/check.sock --otlp collector:4317",
            "extauthz envoy --port 8443 --tls-cert server.pem --tls-key server.key --client-ca ca.pem");
        command.SetAction(parsed => Run(parsed.GetRequiredValue(config), flags.Read(parsed), parsed.GetValue(output)));
        return command;
    }

    private static int Run(string path, EnvoyOptions options, string? output)
    {
        if (ConfigOption.Load(path, needsValues: false) is not { Config: { } config } loaded)
        {
            return ExitCode.BadInput;
        }

        if (Requirements.Unmet(loaded, options.Port) is [_, ..] unmet)
        {
            unmet.ForEach(Console.Error.WriteLine);
            return ExitCode.BadInput;
        }

        // As bytes, since Envoy reads UTF-8 whatever the console's encoding is.
        var yaml = Encoding.UTF8.GetBytes(Bootstrap.Write(config, options));
        if (output is null)
        {
            using var stdout = Console.OpenStandardOutput();
            stdout.Write(yaml);
        }
        else
        {
            Save(yaml, output, path);
        }

        return ExitCode.Ok;
    }

    private static void Save(byte[] yaml, string output, string configPath)
    {
        try
        {
            if (Path.GetFullPath(output) == Path.GetFullPath(configPath))
            {
                throw new UsageException("--output is the config file itself; name another");
            }

            File.WriteAllBytes(output, yaml);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"cannot write {SafeText.Quote(output)} ({error.Message}); check its folder and permissions");
        }
    }
}
