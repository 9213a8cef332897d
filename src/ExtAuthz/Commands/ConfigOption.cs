using System.CommandLine;
using ExtAuthz.Core.Configuration;

namespace ExtAuthz.Commands;

internal static class ConfigOption
{
    public static Option<string> Create() => new("--config", "-c")
    {
        Description = "The config file, YAML or JSON",
        HelpName = "FILE",
        DefaultValueFactory = _ => Environment.GetEnvironmentVariable("EXTAUTHZ_CONFIG") is { Length: > 0 } path ? path : "extauthz.yaml",
    };

    /// <summary>Prints every error and gives null, or gives a result whose config is set.</summary>
    /// <param name="path">The file.</param>
    /// <param name="needsValues">Whether a variable or a file that is not there is an error.</param>
    public static LoadedConfig? Load(string path, bool needsValues)
    {
        var loaded = ConfigLoader.Load(path);
        var errors = needsValues ? loaded.Faults : loaded.Errors;
        foreach (var error in errors)
        {
            Console.Error.WriteLine(error);
        }

        return errors.Count == 0 ? loaded : null;
    }
}
