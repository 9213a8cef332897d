using System.Text;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Documents;
using ExtAuthz.Import;
using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// A file gives one-line errors, or a config that loads and names no file, with cases that load too.
/// What follows a line of <c>===</c> is the content of every file that the first one names.
/// </summary>
internal sealed class ImportTarget : ITarget
{
    private static readonly Dictionary<string, string> NoValues = [];

    public IEnumerable<string> Seeds => Samples.In("tests/ExtAuthz.Fuzz/Seeds/import");

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz.Import");

    public bool Run(byte[] input)
    {
        // Most mutations change the length, so each input's offspring try both modes, at half the cost of running both.
        var keepFunctions = input.Length % 2 == 0;
        var result = Importer.Run(new FilesInMemory(input), apiName: null, NoValues, withCases: true, keepFunctions);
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
        var cases = CaseReader.Load("cases.yaml", _ => null, _ => Encoding.UTF8.GetBytes(result.Cases!));
        Must.Hold(cases.Errors.Count == 0, $"the cases do not load: {string.Join('\n', cases.Errors)}");
        return true;
    }

    private sealed class FilesInMemory(byte[] input) : IInputFiles
    {
        private Node? _included;

        public string ImportedPath => "api.yaml";

        private string[] Texts => field ??= TextFile.Decode(input, ImportedPath).Split("\n===\n", 2);

        public string ReadImported() => Texts[0];

        public Node Load(Element location, string path)
        {
            _included ??= LenientYaml.Parse(Texts.ElementAtOrDefault(1) ?? "", "included.yaml");
            return _included.IsNull ? throw location.Error("the file is empty", "check it") : _included;
        }
    }
}
