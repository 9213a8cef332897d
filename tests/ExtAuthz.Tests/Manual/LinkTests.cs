using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace ExtAuthz.Tests.Manual;

public sealed class LinkTests
{
    private static readonly string[] GeneratedFolders = ["artifacts", "bin", "node_modules", "obj"];

    private static readonly MarkdownPipeline AsOnGitHub =
        new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers(AutoIdentifierOptions.GitHub).Build();

    [Fact]
    public void EveryRelativeLinkAndAnchor_Resolves()
    {
        var pages = FindPages(Repository.Root).ToList();

        var broken = pages.SelectMany(page => BrokenLinks(page).Select(link => $"{Path.GetRelativePath(Repository.Root, page)}: {link}"));

        Assert.Contains(Repository.PathOf("docs/limits.md"), pages);
        Assert.Equal("", string.Join('\n', broken));
    }

    [Fact]
    public void MissingFileOrHeading_IsFound()
    {
        using var folder = new TempFolder();
        folder.Write("other.md", "# The `backend's` path");
        folder.Write("page.md", """
            # Here
            [a](other.md#the-backends-path) [b](#here) [c](https://example.com/gone) `[d](code.md)` [e](gone.md) [f](#there)

            | Table |
            |---|
            | [g](other.md#gone) |
            """);

        Assert.Equal(["gone.md", "#there", "other.md#gone"], BrokenLinks(folder.PathOf("page.md")));
    }

    private static IEnumerable<string> FindPages(string folder)
    {
        var sourceFolders = new DirectoryInfo(folder).EnumerateDirectories()
            .Where(child => !child.Name.StartsWith('.') && !GeneratedFolders.Contains(child.Name));
        var ownPages = Directory.EnumerateFiles(folder, "*.md").Select(Path.GetFullPath);
        return ownPages.Concat(sourceFolders.SelectMany(child => FindPages(child.FullName)));
    }

    private static IEnumerable<string> BrokenLinks(string page) => Parse(page).Descendants<LinkInline>()
        .Select(link => link.Url ?? "")
        .Where(url => !url.Contains("://") && !Resolves(page, url));

    private static bool Resolves(string page, string url)
    {
        var parts = url.Split('#', 2);
        var target = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        if (parts.Length == 1)
        {
            return Path.Exists(target);
        }

        return File.Exists(target) && Parse(target).Descendants<HeadingBlock>().Any(heading => heading.GetAttributes().Id == parts[1]);
    }

    private static MarkdownDocument Parse(string page) => Markdown.Parse(File.ReadAllText(page), AsOnGitHub);
}
