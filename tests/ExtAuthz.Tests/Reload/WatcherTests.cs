using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using ExtAuthz.Reload;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Reload;

/// <summary>When a reload happens, on real files and a clock of the test's own.</summary>
public sealed class WatcherTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _clock = new();
    private readonly GatewayBuilder _builder;
    private readonly LiveGateway _live;
    private readonly ConfigWatcher _watcher;

    public WatcherTests()
    {
        var path = Write("first");
        var loaded = ConfigLoader.Load(path);
        _builder = new GatewayBuilder(_clock, NullLogger.Instance, new LocalCounters(_clock));
        _live = new LiveGateway(_builder, loaded, new StaticEnvoyConfig(loaded.Config!), NullLogger.Instance);
        _watcher = new ConfigWatcher(path, loaded.Files, _live, _clock);
        _watcher.Start();
    }

    private string ApiId => _live.Current.Config.Api.Id;

    public void Dispose()
    {
        _watcher.Dispose();
        _builder.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Change_IsInForceAfterOneSecond()
    {
        Write("second");

        Pass(milliseconds: 1000);

        Assert.Equal("second", ApiId);
    }

    [Fact]
    public void SameContent_WrittenAgain_IsNoReload()
    {
        var before = _live.Current;
        Write("first");

        Pass(milliseconds: 5000);

        Assert.Same(before, _live.Current);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FileStillBeingWritten_IsNotTaken_UntilItStandsStill(bool isNewlyNamed)
    {
        Write("${file:id.txt}");
        foreach (var part in new[] { "s", "se", "sec", "second" })
        {
            _ = isNewlyNamed ? _folder.Write("id.txt", part) : Write(part);
            Pass(milliseconds: 500);
            Assert.Equal(("first", false), (ApiId, _live.LastReloadFailed));
        }

        Pass(milliseconds: 500);

        Assert.Equal("second", ApiId);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FileCaughtHalfWrittenAtEveryPoll_IsNotTaken(bool isNamedThroughALink)
    {
        File.CreateSymbolicLink(_folder.PathOf("id.txt"), _folder.Write("target.txt", "first"));
        Write("${file:id.txt}");
        Pass(milliseconds: 1000);

        for (var rewrite = 0; rewrite < 5; rewrite++)
        {
            var path = isNamedThroughALink ? _folder.Write("target.txt", "half") : Write("half");
            File.SetLastWriteTimeUtc(path, _clock.GetUtcNow().UtcDateTime.AddMilliseconds(7));
            Pass(milliseconds: 500);
            Assert.Equal("first", ApiId);
        }
    }

    [Fact]
    public void FileWithTimesInWholeSeconds_IsTakenOnlyOnceAnotherWriteWouldShow()
    {
        File.SetLastWriteTimeUtc(Write("second"), _clock.GetUtcNow().UtcDateTime);

        Pass(milliseconds: 1500);
        Assert.Equal("first", ApiId);

        Pass(milliseconds: 500);
        Assert.Equal("second", ApiId);
    }

    [Fact]
    public void FileRewrittenWithTheSameContent_DoesNotBlockAChangeToAnother()
    {
        _folder.Write("id.txt", "first");
        var path = Write("${file:id.txt}");
        Pass(milliseconds: 1000);
        _folder.Write("id.txt", "second");

        for (var rewrite = 0; rewrite < 2; rewrite++)
        {
            File.SetLastWriteTimeUtc(path, _clock.GetUtcNow().UtcDateTime.AddMilliseconds(7));
            Pass(milliseconds: 500);
        }

        Assert.Equal("second", ApiId);
    }

    private string Write(string id) => _folder.Write("extauthz.yaml", $"api: {{id: '{id}'}}\nroutes: {{GET /a: {{authorizer: none}}}}");

    private void Pass(int milliseconds)
    {
        for (var passed = 0; passed < milliseconds; passed += 100)
        {
            _clock.Advance(TimeSpan.FromMilliseconds(100));
        }
    }
}
