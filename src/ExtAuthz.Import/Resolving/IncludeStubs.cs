using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Reporting;

namespace ExtAuthz.Import.Resolving;

/// <summary>
/// SAM inspects a <c>DefinitionBody</c> before its <c>AWS::Include</c> is expanded, so templates put stubs such as <c>openapi</c> and
/// an empty <c>paths</c> beside the include.
/// </summary>
internal static class IncludeStubs
{
    /// <summary>Removes the stubs that the included file also defines. Any other key that both define stays a duplicate.</summary>
    public static void Remove(List<Entry> siblings, MappingNode included, ImportReport report)
    {
        var includedKeys = included.Entries.Select(entry => entry.Key.Text).ToHashSet();
        var stubs = siblings.Where(entry => includedKeys.Contains(entry.Key.Text) && IsStub(entry)).ToHashSet();
        foreach (var stub in stubs)
        {
            report.AddNote(stub.Key.Position, "a stub key beside an `AWS::Include` is ignored: the included file defines it too");
        }

        siblings.RemoveAll(stubs.Contains);
    }

    private static bool IsStub(Entry entry) => entry.Key.Text is "openapi" or "swagger" or "info" || NodeEquality.HasNoValues(entry.Value);
}
