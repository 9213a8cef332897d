using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Dev;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.StandIn;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.EndToEnd.StandIn;

/// <summary>The stand-in on real sockets, with a scripted service, and a <see cref="RawBackend"/> for each integration.</summary>
internal sealed class StandInRig : IAsyncDisposable
{
    private readonly Socket _socket = LoopbackSocket.Listen(0);
    private readonly TempFolder _folder = new();
    private readonly ActivitySource _spans = new("stand-in test");
    private readonly List<IDisposable> _resources = [];
    private WebApplication _listener = null!;

    public FakeTimeProvider Clock { get; } = new();

    public EnvoySettings Settings { get; set; } = null!;

    public Dictionary<string, RawBackend> Backends { get; } = [];

    /// <summary>Null for a service that is down, and so sees no check.</summary>
    public Func<Task<CheckResponse>>? Answer { get; set; } = () => throw new InvalidOperationException("The service failed.");

    public CheckRequest? Check { get; private set; }

    public ConcurrentQueue<ProxyResult> Results { get; } = new();

    public int Port => LoopbackSocket.PortOf(_socket);

    /// <summary>The backend that got a request, and that request.</summary>
    public (string Name, WireMessage Request)? Delivery => Backends
        .Where(backend => backend.Value.Received is not null)
        .Select(backend => ((string, WireMessage)?)(backend.Key, backend.Value.Received!))
        .SingleOrDefault();

    public static async Task<StandInRig> Start(string config)
    {
        var rig = new StandInRig();
        var settings = EnvoySettings.From(ConfigLoader.Parse(config, "extauthz.yaml").Complete!);
        rig.Settings = settings with { Backends = [.. settings.Backends.Select(rig.MoveToRawBackend)] };
        var bridge = new HostAndPort("127.0.0.1", rig.AddBackend("bridge", usesTls: false).Port);
        var proxy = new StandInProxy(() => rig.Settings, rig._spans, rig.Clock) { FunctionBridge = bridge };
        rig._resources.Add(proxy);
        rig._listener = StandInListener.Build(rig._socket, http => proxy.HandleAsync(http, rig.Ask, rig.Results.Enqueue));
        await rig._listener.StartAsync();
        return rig;
    }

    public void EnableTracing()
    {
        var listener = new ActivityListener
        {
            ShouldListenTo = source => source == _spans,
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
        };
        ActivitySource.AddActivityListener(listener);
        _resources.Add(listener);
    }

    public void ChangeBackend(string name, Func<Backend, Backend> change) =>
        Settings = Settings with { Backends = [.. Settings.Backends.Select(backend => backend.Name == name ? change(backend) : backend)] };

    public async Task<Stream> Connect()
    {
        var client = new TcpClient();
        _resources.Add(client);
        await client.ConnectAsync(IPAddress.Loopback, Port);
        return client.GetStream();
    }

    public async Task<WireMessage> Send(IEnumerable<string> lines, string body = "")
    {
        var stream = await Connect();
        await WireMessage.Write(stream, lines, body);
        return await WireMessage.Read(stream);
    }

    public async ValueTask DisposeAsync()
    {
        _resources.ForEach(resource => resource.Dispose());
        await _listener.StopAsync(new CancellationToken(canceled: true));
        await _listener.DisposeAsync();
        _socket.Dispose();
        _spans.Dispose();
        _folder.Dispose();
    }

    private Task<CheckResponse> Ask(CheckRequest check, CheckCaller caller)
    {
        if (Answer is null)
        {
            throw new IOException("The service is down.");
        }

        Check = check;
        return Answer();
    }

    private Backend MoveToRawBackend(Backend backend)
    {
        var usesTls = backend.TlsRoots is not null;
        return backend with
        {
            Address = backend.Address with { Port = AddBackend(backend.Name, usesTls).Port },
            TlsRoots = usesTls ? _folder.Write("ca.pem", RawBackend.Certificate.ExportCertificatePem()) : null,
        };
    }

    private RawBackend AddBackend(string name, bool usesTls)
    {
        var backend = new RawBackend(usesTls, () => Clock.Advance(Settings.Backends.Single(each => each.Name == name).Timeout));
        Backends.Add(name, backend);
        _resources.Add(backend);
        return backend;
    }
}
