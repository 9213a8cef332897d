using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Compatibility;

/// <summary>The configs and case files of each release still load, and its commands give the same exit code and JSON.</summary>
public sealed class RecordedCommandTests
{
    public static TheoryData<string, string> Runs =>
    [
        .. from version in Release.Versions
           from run in new Release(version).Recorded["runs"]!.AsObject()
           select (version, run.Key),
    ];

    [Theory]
    [MemberData(nameof(Runs))]
    public async Task Command_OfARelease_GivesWhatThatReleaseGave(string version, string line)
    {
        var release = new Release(version);
        var recorded = release.Recorded;
        var run = recorded["runs"]![line]!;
        var environment = recorded["environment"]!.AsObject().ToDictionary(variable => variable.Key, variable => (string?)variable.Value);

        var result = await new Cli([.. Release.Strings(run["arguments"])]) { Folder = release.Folder, Environment = environment }.Run();

        Assert.True(result.ExitCode == (int)run["exitCode"]!, $"Exit code {result.ExitCode}:\n{result.Stderr}\n{result.Stdout}");
        if (run["json"] is { } json)
        {
            Assert.Empty(RecordedJson.Differences(json, result.Json));
        }
    }

    [Theory]
    [InlineData("""{"a":1}""", """{"b":2,"a":1}""", true)]
    [InlineData("""{"detail":"old"}""", """{"detail":"new"}""", true)]
    [InlineData("""{"steps":[{"step":"a"},{"step":"c"}]}""", """{"steps":[{"step":"a"},{"step":"b"},{"step":"c"}]}""", true)]
    [InlineData("""{"steps":[{"step":"a"},{"step":"c"}]}""", """{"steps":[{"step":"c"},{"step":"a"}]}""", false)]
    [InlineData("""{"detail":"old"}""", """{"detail":null}""", false)]
    [InlineData("""{"a":null}""", "{}", false)]
    [InlineData("""[{"a":1}]""", """[{"a":"1"}]""", false)]
    [InlineData("""{"scopes":["read"]}""", """{"scopes":["read","write"]}""", false)]
    public void Comparison_AllowsAdditionsAndNewWording_AndNothingElse(string recorded, string actual, bool isCompatible) =>
        Assert.Equal(isCompatible, RecordedJson.Differences(JsonNode.Parse(recorded), JsonNode.Parse(actual)).Count == 0);
}
