using System.Text.Json.Nodes;
using ExtAuthz.Checks;
using ExtAuthz.EnvoyConfig.Live;
using ExtAuthz.Tests.EnvoyConfig;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Reload;

/// <summary>Random reloads, write failures, crashes and restarts, with requests passing through a model of Envoy all the while.</summary>
public sealed class LiveReloadPropertyTests : IDisposable
{
    private const int TickMilliseconds = 100;

    private readonly FakeTimeProvider _clock = new();
    private readonly MemoryFolder _folder = new();
    private readonly Dictionary<string, RandomConfig> _configs = [];
    private readonly List<PendingRequest> _inFlight = [];
    private Random _random = null!;
    private WatchingEnvoy _envoy = null!;
    private LiveService? _service;
    private string _lastAccepted = "";
    private int _delivered;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 20)];

    public void Dispose() => _service?.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task EveryAllow_ReachesTheBackendThatItWasDecidedFor(int seed)
    {
        _random = new Random(seed);
        StartService();
        _envoy = new WatchingEnvoy(_folder, _clock, _random);

        for (var step = 0; step < 40; step++)
        {
            DoSomething();
            await RunTraffic(ticks: _random.Next(4) == 0 ? _random.Next(120) : _random.Next(12));
        }

        _folder.WritesLeft = null;
        if (_service is null)
        {
            StartService();
        }

        await RunTraffic(ticks: 130);
        Assert.Equal(_lastAccepted, _service!.ConfigId);
        Assert.Equal(LiveService.FilesFor(_configs[_lastAccepted].Text), _folder.Files);
        Assert.True(_delivered > 200, $"Only {_delivered} requests reached a backend.");
    }

    private void DoSomething()
    {
        if (_service is null)
        {
            _folder.WritesLeft = _random.Next(4) == 0 ? _random.Next(3) : null;
            StartService();
            return;
        }

        switch (_random.Next(12))
        {
            case 0:
                _service.Reload("routes: [");
                break;
            case 1:
                // The disk fills up within the next step that writes, which leaves what a crash at that point would.
                _folder.WritesLeft = _random.Next(3);
                break;
            case 2 or 3:
                _folder.WritesLeft = null;
                break;
            case 4:
                StopService();
                break;
            case 5:
                _folder.WritesLeft = _random.Next(4);
                Reload();
                StopService();
                break;
            case 6:
                _inFlight.Clear();
                _envoy.Restart();
                break;
            default:
                Reload();
                break;
        }
    }

    private string NewConfig()
    {
        var id = $"c{_configs.Count}";
        _configs[id] = new RandomConfig(id, _random);
        return id;
    }

    private void StartService()
    {
        var id = NewConfig();
        try
        {
            _service = new LiveService(_configs[id].Text, _folder, _clock);
            _lastAccepted = id;
        }
        catch (FolderWriteException)
        {
            Assert.Equal(0, _folder.WritesLeft);
        }
    }

    // Its checks stay in flight, as when it drains while the next process starts.
    private void StopService()
    {
        _service!.Dispose();
        _service = null;
    }

    private void Reload()
    {
        var id = NewConfig();
        _service!.Reload(_configs[id].Text);
        if (!_service.Gateway.LastReloadFailed)
        {
            _lastAccepted = id;
        }
    }

    private async Task RunTraffic(int ticks)
    {
        for (var tick = 0; tick < ticks; tick++)
        {
            _envoy.LoadDueFiles();
            DeliverDueAnswers();
            if (_service is not null)
            {
                await BeginRequest(_service);
            }

            _clock.Advance(TimeSpan.FromMilliseconds(TickMilliseconds));
        }
    }

    private async Task BeginRequest(LiveService service)
    {
        var config = _configs[service.ConfigId];
        if (service.IsReady)
        {
            Assert.True(_envoy.MaxBodyBytes >= config.MaxBodyBytes, "Envoy sends less of a body than the service relies on.");
            Assert.True(_envoy.CheckTimeoutSeconds >= config.CheckTimeoutSeconds, "Envoy gives up before the service does.");
        }

        var path = _random.Next(2) == 0 ? "/books" : "/other";
        var answer = CheckResponseBuilder.Build(await service.Gateway.Current.DecideAsync(TestApi.RequestOf($"GET {path}")));
        var metadata = answer.ReadMetadata().Fields.ToDictionary(field => field.Key, field => field.Value.StringValue);
        var slowest = TimeSpan.FromSeconds(config.CheckTimeoutSeconds) - TimeSpan.FromMilliseconds(TickMilliseconds);
        var answerAt = _clock.GetUtcNow() + (_random.Next(2) == 0 ? slowest : TimeSpan.Zero);
        _inFlight.Add(new PendingRequest(_envoy.Routes, metadata, config.PortsByPath[path], answerAt, MayFail: !service.IsReady));
    }

    private void DeliverDueAnswers()
    {
        var now = _clock.GetUtcNow();
        foreach (var request in _inFlight.Where(request => request.AnswerAt <= now))
        {
            var reached = _envoy.Forward(request.Routes, request.Metadata);
            if (reached is not null || !request.MayFail)
            {
                Assert.Equal(request.Port, reached);
                _delivered++;
            }
        }

        _inFlight.RemoveAll(request => request.AnswerAt <= now);
    }

    private sealed record PendingRequest(
        JsonNode Routes, Dictionary<string, string> Metadata, int Port, DateTimeOffset AnswerAt, bool MayFail);
}
