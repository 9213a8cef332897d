using System.CommandLine;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

/// <summary>The <c>--config</c> flag, and the loading of the file that it names.</summary>
internal sealed class ConfigOption : Option<string>
{
    public const string DefaultPath = "extauthz.yaml";

    private readonly CommandContext _context;

    public ConfigOption(CommandContext context)
        : base("--config", "-c")
    {
        _context = context;
        Description = "The config file, in YAML or JSON";
        HelpName = "FILE";
        DefaultValueFactory = _ => context.GetVariable("EXTAUTHZ_CONFIG") is { Length: > 0 } path ? path : DefaultPath;
    }

    /// <summary>Loads the config without printing its errors.</summary>
    public LoadedConfig Load(ParseResult parsed, Func<string, string?>? environment = null)
    {
        var path = parsed.GetRequiredValue(this);
        if (path == "")
        {
            throw new UsageException("--config is empty; name the config file");
        }

        if (!Path.Exists(_context.Resolve(path)) && FixForMissingFile(path) is { } fix)
        {
            throw new DocumentException(new Position(path, 1, 1), "the file does not exist", fix);
        }

        return ConfigLoader.Load(path, environment ?? _context.GetVariable, _context.ReadFile);
    }

    /// <summary>For commands that decide requests. Prints the errors and returns null, also for a missing variable or file.</summary>
    public LoadedConfig? LoadResolved(ParseResult parsed)
    {
        var loaded = Load(parsed);
        _context.Report(loaded.Faults);
        return loaded.Faults.Count == 0 ? loaded : null;
    }

    /// <summary>For commands that need no secrets. Prints the errors and returns null, but accepts a missing variable or file.</summary>
    public LoadedConfig? LoadAllowingUnresolved(ParseResult parsed)
    {
        var loaded = Load(parsed);
        _context.Report(loaded.Errors);
        return loaded.Errors.Count == 0 ? loaded : null;
    }

    private string? FixForMissingFile(string path)
    {
        string[] extensions = [".yaml", ".yml", ".json"];
        var others = extensions.Select(extension => Path.ChangeExtension(path, extension));
        if (others.FirstOrDefault(other => File.Exists(_context.Resolve(other))) is { } found)
        {
            return $"{SafeText.Quote(found)} does, so rename it or pass it with --config";
        }

        return path == DefaultPath ? "create it, or pass --config FILE" : null;
    }
}
