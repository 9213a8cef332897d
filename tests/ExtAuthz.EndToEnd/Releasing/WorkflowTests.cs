using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Releasing;

public sealed class WorkflowTests
{
    private const string ReleaseWorkflow = ".github/workflows/release.yaml";

    private static string[] Files => Directory.GetFiles(Repository.PathOf(".github/workflows"));

    [Fact]
    public async Task Workflows_PassActionlint()
    {
        Assert.SkipUnless(Command.Exists("actionlint"), "This test needs actionlint on the PATH.");

        var result = await (new Command("actionlint", Files) { Folder = Repository.Root }).Run();

        Assert.Equal("", result.EnsureSuccess().Stdout);
    }

    [Fact]
    public void OnlyTheJobThatPublishes_CanWrite()
    {
        var workflows = Files.Select(YamlJson.Load).ToList();

        var widened = workflows.SelectMany(JobsOf).Where(job => job.Value!["permissions"] is not null);

        Assert.All(workflows, workflow => Assert.Equal("""{"contents":"read"}""", workflow["permissions"]!.ToJsonString()));
        Assert.Equal("publish", Assert.Single(widened).Key);
    }

    [Fact]
    public void Publishing_WaitsForEveryOtherJob_AndChecksNothingOut()
    {
        var jobs = JobsOf(YamlJson.Load(ReleaseWorkflow));

        Assert.Equal(jobs.Select(job => job.Key).Except(["publish"]), Release.Strings(jobs.At("publish/needs")));
        Assert.DoesNotContain("actions/checkout", jobs["publish"]!.ToJsonString());
    }

    private static JsonObject JobsOf(JsonNode workflow) => workflow["jobs"]!.AsObject();
}
