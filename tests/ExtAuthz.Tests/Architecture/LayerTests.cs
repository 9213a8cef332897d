using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace ExtAuthz.Tests.Architecture;

/// <summary>Holds the compiled code to the folder map: a folder uses only the folders below it.</summary>
public sealed class LayerTests
{
    private const string Authorizers = "ExtAuthz.Core.Authorizers.";

    private static readonly string[] ProjectNames = ["ExtAuthz", "ExtAuthz.Core", "ExtAuthz.Import", "ExtAuthz.Portal", "ExtAuthz.Demo"];

    private static readonly Lazy<List<Use>> Uses = new(FindUses);

    public static TheoryData<string> Projects => [.. ProjectNames];

    [Theory]
    [MemberData(nameof(Projects))]
    public void FolderMap_ListsEveryFolderOnce(string project)
    {
        var folders = new DirectoryInfo(Repository.PathOf($"src/{project}")).EnumerateDirectories()
            .Where(folder => folder.Name is not ("bin" or "obj") && folder.EnumerateFiles("*.cs", SearchOption.AllDirectories).Any());

        Assert.Equal(folders.Select(folder => folder.Name).Order(), FolderMap.Of(project).Order());
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void Folder_UsesOnlyTheFoldersBelowIt(string project)
    {
        var folders = FolderMap.Of(project);
        var inProject = Uses.Value.FindAll(use => ProjectOf(use.FromNamespace) == project && ProjectOf(use.ToNamespace) == project);

        // A file at the project's root has the index -1, above every folder.
        int Layer(string space) => folders.IndexOf(space[project.Length..].TrimStart('.').Split('.')[0]);

        Assert.Contains(inProject, use => Layer(use.FromNamespace) < Layer(use.ToNamespace));
        AssertNone(inProject.Where(use => Layer(use.FromNamespace) > Layer(use.ToNamespace)));
    }

    [Fact]
    public void ConcreteAuthorizer_IsNamedOnlyByItsOwnFolderAndTheRegistry()
    {
        string[] shared = [Authorizers + "Registry", Authorizers + "Bearer"];
        var fromOutside = Uses.Value.FindAll(use =>
            use.ToNamespace.StartsWith(Authorizers, StringComparison.Ordinal)
            && !shared.Contains(use.ToNamespace)
            && use.FromNamespace != use.ToNamespace);

        Assert.NotEmpty(fromOutside);
        AssertNone(fromOutside.Where(use => use.FromNamespace != Authorizers + "Registry"));
    }

    [Fact]
    public void Core_KnowsNeitherGrpcNorAspNet()
    {
        var references = typeof(Core.Pipeline.Gateway).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name!);

        Assert.DoesNotContain(references, name => name.Contains("Grpc") || name.Contains("Protobuf") || name.Contains("AspNetCore"));
    }

    private static void AssertNone(IEnumerable<Use> uses) =>
        Assert.True(!uses.Any(), string.Join('\n', uses.Select(use => use.Text).Distinct()));

    private static string? ProjectOf(string space) =>
        ProjectNames.Where(project => (space + ".").StartsWith(project + ".", StringComparison.Ordinal)).MaxBy(project => project.Length);

    private static List<Use> FindUses()
    {
        string[] assemblies = ["extauthz", "ExtAuthz.Core", "ExtAuthz.Import", "extauthz-portal", "ExtAuthz.Demo"];
        var architecture = new ArchLoader().LoadAssemblies([.. assemblies.Select(name => System.Reflection.Assembly.Load(name))]).Build();
        return [.. architecture.Types.SelectMany(type => type.Dependencies.Select(dependency => UseOf(type, dependency.Target)))];
    }

    private static Use UseOf(IType from, IType to) =>
        new(from.Namespace?.FullName ?? "", to.Namespace?.FullName ?? "", $"{from.FullName} uses {to.FullName}");

    private sealed record Use(string FromNamespace, string ToNamespace, string Text);
}
