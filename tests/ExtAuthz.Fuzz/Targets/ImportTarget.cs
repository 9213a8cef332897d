using ExtAuthz.Import;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>A file gives one-line errors, or a config that loads and that names no file.</summary>
internal sealed class ImportTarget : ITarget
{
    // The importer reads only under the working folder, so that is an empty one.
    public ImportTarget() =>
        Environment.CurrentDirectory = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "import")).FullName;

    public IEnumerable<string> Seeds => Samples.In("tests/ExtAuthz.Fuzz/Seeds/import");

    public bool Run(byte[] input)
    {
        File.WriteAllBytes("api.yaml", input);
        var isImported = Import(keepFunctions: false);
        return Import(keepFunctions: true) || isImported;
    }

    private static bool Import(bool keepFunctions)
    {
        var result = Importer.Run("api.yaml", apiName: null, new Dictionary<string, string>(), withCases: true, keepFunctions);
        Must.Hold(result.Config is null == result.Errors.Count > 0, "there is not exactly one of a config and errors");
        Must.BeClear(result.Errors);
        if (result.Config is null)
        {
            return false;
        }

        var loaded = Sandbox.Load(result.Config);
        Must.Hold(loaded.Files.Count == 0, "text of the file became a placeholder");

        // A variable's stand-in value may be unfit for its setting.
        Must.Hold(loaded.Complete is not null || result.Config.Contains("${env:"), string.Join('\n', loaded.Faults));
        return true;
    }
}
