using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using ExtAuthz.Demo.Pool;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.EndToEnd.Portal.Harness;

/// <summary>Answers one call. It has an effect only if this calls <paramref name="perform"/>.</summary>
internal delegate Task Fault(HttpContext http, Func<JsonObject> perform);

/// <summary>Records the calls to the pool's admin API, and answers chosen ones with a fault.</summary>
internal sealed class PoolFaults
{
    private readonly ConcurrentDictionary<string, ConcurrentQueue<Fault>> _byOperation = new();

    public static Fault Throttle { get; } = Error(400, "TooManyRequestsException");

    public static Fault Succeed { get; } = (http, perform) => LocalPool.Answer(http, 200, perform());

    public ConcurrentQueue<(string Operation, JsonObject Request)> Calls { get; } = new();

    public static Fault Error(int status, string code) =>
        (http, _) => LocalPool.Fail(http, status, code, "Said of arn:aws:sts::123456789012:assumed-role/portal");

    public static Fault AfterTheEffect(Fault fault) => (http, perform) =>
    {
        perform();
        return fault(http, perform);
    };

    public void Next(string operation, Fault fault, int times = 1)
    {
        for (var i = 0; i < times; i++)
        {
            _byOperation.GetOrAdd(operation, _ => new()).Enqueue(fault);
        }
    }

    public int Count(string operation) => Calls.Count(call => call.Operation == operation);

    public Task Intercept(HttpContext http, string operation, JsonObject request, Func<JsonObject> perform)
    {
        Calls.Enqueue((operation, request));
        var fault = _byOperation.TryGetValue(operation, out var faults) && faults.TryDequeue(out var next) ? next : Succeed;
        return fault(http, perform);
    }
}
