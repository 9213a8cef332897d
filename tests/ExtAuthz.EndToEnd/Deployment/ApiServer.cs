using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>
/// A real kube-apiserver and etcd on free loopback ports. There is no controller and no kubelet, so nothing that it stores runs.
/// It starts at first use, so that a test can skip without the programs.
/// </summary>
public sealed class ApiServer : IAsyncDisposable
{
    private const int StartAttempts = 3;

    private readonly TempFolder _folder = new();
    private readonly string _token = RandomNumberGenerator.GetHexString(32);
    private readonly List<ChildProcess> _processes = [];
    private readonly Lazy<Task> _started;
    private int _port;
    private int _namespaceCount;

    public ApiServer() => _started = new(Start);

    public async ValueTask DisposeAsync()
    {
        await KillProcesses();
        _folder.Dispose();
    }

    /// <summary>A new namespace that enforces the <c>restricted</c> Pod Security Standard.</summary>
    internal async Task<ClusterNamespace> CreateNamespace(string? name = null)
    {
        KubernetesClients.SkipUnlessPresent("kube-apiserver", "etcd", "kubectl");
        await _started.Value;
        name ??= $"test-{Interlocked.Increment(ref _namespaceCount)}";
        var created = Connect(name);

        // A controller would make the ServiceAccount.
        var result = await created.Apply($$"""
            apiVersion: v1
            kind: Namespace
            metadata:
              name: {{name}}
              labels: {pod-security.kubernetes.io/enforce: restricted, pod-security.kubernetes.io/warn: restricted}
            ---
            {apiVersion: v1, kind: ServiceAccount, metadata: {name: default} }
            """);
        result.EnsureSuccess();
        return created;
    }

    private ClusterNamespace Connect(string name) => new(name, _folder.Write($"{name}.kubeconfig", $$$"""
        current-context: test
        contexts: [{name: test, context: {cluster: test, user: admin, namespace: {{{name}}} }}]
        clusters: [{name: test, cluster: {server: "https://127.0.0.1:{{{_port}}}", certificate-authority: tls.crt}}]
        users: [{name: admin, user: {token: "{{{_token}}}"}}]
        """));

    private async Task Start()
    {
        WriteCredentials();

        // Another test may take a free port before these programs do.
        for (var attempt = 1; !await TryLaunch(); attempt++)
        {
            Assert.True(attempt < StartAttempts, $"The API server did not start:\n{string.Join('\n', _processes)}");
            await KillProcesses();
        }

        var cluster = Connect("default");
        (await cluster.Apply(StandInKinds.Definitions)).EnsureSuccess();
        (await cluster.Kubectl("wait", "--for=condition=established", "crd", "--all", "--timeout=100s")).EnsureSuccess();
    }

    private void WriteCredentials()
    {
        using var key = RSA.Create(2048);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        var request = new CertificateRequest("CN=kube-apiserver", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddDays(1));

        _folder.Write("tls.crt", certificate.ExportCertificatePem());
        _folder.Write("tls.key", key.ExportRSAPrivateKeyPem());
        _folder.Write("tokens.csv", $"{_token},admin,admin,system:masters\n");
    }

    private async Task<bool> TryLaunch()
    {
        _port = Ports.Free();
        var etcdUrl = $"http://127.0.0.1:{Ports.Free()}";
        var peerUrl = $"http://127.0.0.1:{Ports.Free()}";
        Launch(
            "etcd",
            $"--data-dir=etcd-{_port}",
            "--unsafe-no-fsync",
            $"--listen-client-urls={etcdUrl}",
            $"--advertise-client-urls={etcdUrl}",
            $"--listen-peer-urls={peerUrl}",
            $"--initial-advertise-peer-urls={peerUrl}",
            $"--initial-cluster=default={peerUrl}");
        Launch(
            "kube-apiserver",
            $"--etcd-servers={etcdUrl}",
            "--bind-address=127.0.0.1",
            $"--secure-port={_port}",
            "--advertise-address=127.0.0.1",
            "--endpoint-reconciler-type=none",
            "--service-cluster-ip-range=10.96.0.0/16",
            "--tls-cert-file=tls.crt",
            "--tls-private-key-file=tls.key",
            "--token-auth-file=tokens.csv",
            "--authorization-mode=RBAC",
            $"--service-account-issuer=https://127.0.0.1:{_port}",
            "--service-account-key-file=tls.key",
            "--service-account-signing-key-file=tls.key");

        var cluster = Connect("default");
        await Wait.Until(async () => HasFailed() || (await cluster.Kubectl("get", "--raw=/readyz")).ExitCode == 0, "the API server");
        return !HasFailed();
    }

    private bool HasFailed() => _processes.Any(process => process.HasExited);

    private void Launch(string program, params string[] flags) =>
        _processes.Add(new Command(program, flags) { Folder = _folder.Root }.Start());

    private async Task KillProcesses()
    {
        foreach (var process in _processes)
        {
            await process.DisposeAsync();
        }

        _processes.Clear();
    }
}
