using System.Text;
using ExtAuthz.Checks;
using ExtAuthz.Core.Throttling.Redis;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Hosting;
using ExtAuthz.Terminal;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is tried as each short option: the addresses in flags, and gRPC's headers. Nothing connects or listens.</summary>
internal sealed class OptionTarget : ITarget
{
    private const string Secret = "hunter2";

    public IEnumerable<string> Seeds =>
    [
        "redis.test:6379,[::1]:1,ssl=true,maxSilence=200,serviceName=a", "localhost:9191", "[::]:80", "unix:a/b.sock", "200m",
        "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01", "a=b,c@d=e",
    ];

    public IEnumerable<string> Words =>
        [",tunnel=http:a:1", ",abortConnect=false", ",asyncTimeout=", ",protocol=resp3", ",sslProtocols=", ",version=", ",$GET="];

    public bool Run(byte[] input)
    {
        var text = Encoding.UTF8.GetString(input);
        var timeout = GrpcTimeout.Parse(text);
        Must.Hold(timeout >= TimeSpan.Zero && timeout <= TimeSpan.FromMinutes(2), "the timeout is not bounded");
        TraceContext.Parse(text, traceState: null);
        var traceState = TraceContext.Parse("00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01", text).TraceState ?? "";
        Must.Hold(traceState.Length <= 512 && !traceState.Any(char.IsControl), "the trace state is not one short line");
        if (HostAndPort.Parse(text) is { } address)
        {
            Must.Hold(address.Port > 0 && !address.Host.AsSpan().ContainsAny("\r\n\0 "), $"Envoy would refuse {address}");
        }

        CheckAsListenAddress(text);
        return IsRedisAddress(text);
    }

    private static void CheckAsListenAddress(string text)
    {
        try
        {
            var shown = ListenAddress.Parse("--listen", text).ToString();
            Must.Hold(ListenAddress.Parse("--listen", shown).ToString() == shown, "the address changes when it is read again");
        }
        catch (UsageException error)
        {
            Must.Hold(!error.Message.Any(char.IsControl), "the error is not one line");
        }
    }

    private static bool IsRedisAddress(string text)
    {
        try
        {
            var options = RedisAddress.Parse($"{text},password={Secret}");
            Must.Hold(options is { EndPoints.Count: > 0, Password: Secret, Tunnel: null }, "the address was misread");
            Must.Hold(options is { AsyncTimeout: >= 50 and <= 10_000, AbortOnConnectFail: true }, "a check could wait long for Redis");
            return true;
        }
        catch (FormatException error)
        {
            Must.Hold(!error.Message.Contains(Secret), "the error quotes the password");
            return false;
        }
    }
}
