using System.Text.Json.Nodes;
using ExtAuthz.Tests.EnvoyConfig;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Reload;

/// <summary>The steps of a reload with a live Envoy config, and their times.</summary>
public sealed class LiveReloadTests : IDisposable
{
    private const string First = """
        api: {id: first}
        integrations:
          books: {url: "http://127.0.0.1:8081"}
        authorizers:
          custom: {type: lambda, url: "http://127.0.0.1:9000/", timeout: 20s}
        routes:
          GET /books: {authorizer: custom, integration: books}
        """;

    private static readonly string Moved = First.Replace("first", "moved").Replace("8081", "8082").Replace("20s", "7s");

    private readonly FakeTimeProvider _clock = new();
    private readonly MemoryFolder _folder = new();
    private readonly List<string> _written = [];
    private LiveService _service;

    public LiveReloadTests()
    {
        _service = new LiveService(First, _folder, _clock);
        Pass(milliseconds: 2000);
        _folder.Replaced += (name, _) => _written.Add(name);
    }

    private IEnumerable<string?> Clusters => Parse("clusters.yaml")["resources"].Items().Select(cluster => cluster.TextAt("name")).Order();

    private string? CheckTimeout => Parse("check.yaml").TextAt("resources/0/typed_config/grpc_service/timeout");

    public void Dispose() => _service.Dispose();

    [Fact]
    public void Reload_WritesBothConfigs_ThenWaits_ThenSwaps()
    {
        _service.Reload(Moved.Replace("7s", "30s"));

        Assert.Equal(["clusters.yaml", "routes.yaml", "check.yaml"], _written);
        Assert.Equal(["books@http://127.0.0.1:8081", "books@http://127.0.0.1:8082"], Clusters);
        Assert.Equal("31s", CheckTimeout);
        Pass(milliseconds: 1003);
        Assert.Equal("first", _service.ConfigId);
        Pass(milliseconds: 1);
        Assert.Equal("moved", _service.ConfigId);
    }

    [Fact]
    public void OldConfig_IsRemoved_OnceItsCheckTimeoutHasPassed()
    {
        _service.Reload(Moved);
        Pass(milliseconds: 1004);
        _written.Clear();

        Pass(milliseconds: 20_999);
        Assert.Empty(_written);
        Assert.Equal("21s", CheckTimeout);
        Pass(milliseconds: 1);

        Assert.Equal(["check.yaml", "routes.yaml", "clusters.yaml"], _written);
        Assert.Equal(LiveService.FilesFor(Moved), _folder.Files);
    }

    [Fact]
    public void Reload_ThatChangesNothingForEnvoy_SwapsAtOnce()
    {
        _service.Reload(First.Replace("first", "second"));

        Assert.Equal("second", _service.ConfigId);
        Assert.Empty(_written);
    }

    [Fact]
    public void Reload_AfterSomeoneElseWroteItsFiles_StillWaits()
    {
        var slower = First.Replace("first", "slower").Replace("20s", "30s");
        _folder.Files["check.yaml"] = LiveService.FilesFor(slower)["check.yaml"];

        _service.Reload(slower);

        Assert.Equal("first", _service.ConfigId);
    }

    [Fact]
    public void SameBackend_GetsTheNewSettingsAtOnce()
    {
        var http2 = First.Replace("8081\"", "8081\", protocol: http2, timeout: 0");

        _service.Reload(http2);

        Assert.Equal(LiveService.FilesFor(http2), _folder.Files);
    }

    [Theory]
    [InlineData("clusters.yaml")]
    [InlineData("routes.yaml")]
    [InlineData("check.yaml")]
    public void Reload_ThatCannotWriteAFile_KeepsTheOldConfigAndItsFiles(string file)
    {
        _folder.UnwritableFile = file;

        _service.Reload(Moved.Replace("7s", "30s"));

        Assert.Equal(LiveService.FilesFor(First), _folder.Files);
        Pass(milliseconds: 5000);
        Assert.Equal(("first", true), (_service.ConfigId, _service.Gateway.LastReloadFailed));
    }

    [Theory]
    [InlineData("routes: [")]
    [InlineData("routes: {GET /a: {authorizer: none}}")]
    public void RefusedReload_WhileAnotherWaits_StaysReportedAfterTheSwap(string refused)
    {
        _service.Reload(Moved);
        _service.Reload(refused);

        Pass(milliseconds: 2000);

        Assert.Equal(("moved", true), (_service.ConfigId, _service.Gateway.LastReloadFailed));
    }

    [Fact]
    public void Reloads_FasterThanTheWait_AllTakeEffectInOrder()
    {
        List<string> inForce = [];

        foreach (var port in Enumerable.Range(9001, 5))
        {
            _service.Reload(First.Replace("first", $"p{port}").Replace("8081", $"{port}"));
            Pass(milliseconds: 600);
            inForce.Add(_service.ConfigId);
        }

        Assert.Equal(["first", "p9001", "p9002", "p9003", "p9004"], inForce);
    }

    [Fact]
    public void Start_KeepsWhatThePreviousProcessLeft_UntilItsChecksHaveEnded()
    {
        _service.Dispose();

        _service = new LiveService(Moved, _folder, _clock);

        Pass(milliseconds: 1003);
        Assert.False(_service.IsReady);
        Pass(milliseconds: 1);
        Assert.True(_service.IsReady);
        Pass(milliseconds: 20_999);
        Assert.Equal(["books@http://127.0.0.1:8081", "books@http://127.0.0.1:8082"], Clusters);
        Pass(milliseconds: 1);
        Assert.Equal(LiveService.FilesFor(Moved), _folder.Files);
    }

    [Fact]
    public void Files_ChangedOrDeletedBySomeoneElse_AreRestored()
    {
        _folder.Files["routes.yaml"] = "resources: []";
        _folder.Files.Remove("check.yaml");

        Pass(milliseconds: 1000);

        Assert.Equal(LiveService.FilesFor(First), _folder.Files);
    }

    private JsonNode Parse(string file) => YamlJson.Parse(_folder.Files[file]);

    private void Pass(int milliseconds)
    {
        for (var passed = 0; passed < milliseconds; passed++)
        {
            _clock.Advance(TimeSpan.FromMilliseconds(1));
        }
    }
}
