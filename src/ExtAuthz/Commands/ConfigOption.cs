using System.CommandLine;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Commands;

internal static class ConfigOption
{
    private const string Default = "extauthz.yaml";

    public static Option<string> Create() => new("--config", "-c")
    {
        Description = "The config file, YAML or JSON",
        HelpName = "FILE",
        DefaultValueFactory = _ => Environment.GetEnvironmentVariable("EXTAUTHZ_CONFIG") is { Length: > 0 } path ? path : Default,
    };

    /// <summary>Reads the config, and prints nothing.</summary>
    public static LoadedConfig Read(string path) => path switch
    {
        "" => throw new UsageException("--config is empty; name the config file"),
        Default when !Path.Exists(path) =>
            throw new DocumentException(new Position(path, 1, 1), "the file does not exist", "write one, or name yours with --config FILE"),
        _ => ConfigLoader.Load(path),
    };

    /// <summary>Prints every error and gives null, or gives a result whose config is set.</summary>
    /// <param name="path">The file.</param>
    /// <param name="needsValues">Whether a variable or a file that is not there is an error.</param>
    public static LoadedConfig? Load(string path, bool needsValues)
    {
        var loaded = Read(path);
        var errors = needsValues ? loaded.Faults : loaded.Errors;
        foreach (var error in errors)
        {
            Console.Error.WriteLine(error);
        }

        return errors.Count == 0 ? loaded : null;
    }
}
