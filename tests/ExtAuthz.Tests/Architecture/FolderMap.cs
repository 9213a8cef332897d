using System.Text.RegularExpressions;

namespace ExtAuthz.Tests.Architecture;

/// <summary>The folder map of <c>docs/development.md</c>. The tests read it there, so that the page cannot go out of date.</summary>
internal static partial class FolderMap
{
    private const string Page = "docs/development.md";

    /// <summary>A project's folders, from the top layer to the bottom one.</summary>
    public static List<string> Of(string project)
    {
        var section = Repository.Read(Page).Split('\n')
            .SkipWhile(line => line != $"### src/{project}")
            .Skip(1)
            .TakeWhile(line => !line.StartsWith('#'));
        var firstCells = section.Where(line => line.StartsWith('|')).Select(row => row.Split('|')[1]);
        return [.. firstCells.SelectMany(cell => Quoted().Matches(cell)).Select(match => match.Groups[1].Value)];
    }

    [GeneratedRegex("`([A-Za-z0-9]+)`")]
    private static partial Regex Quoted();
}
