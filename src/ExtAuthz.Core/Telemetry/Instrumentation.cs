using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace ExtAuthz.Core.Telemetry;

/// <summary>Spans and metrics of outbound calls. Labels come only from the config, so a client cannot create series.</summary>
internal static class Instrumentation
{
    public const string Name = "ExtAuthz";

    public static readonly ActivitySource Spans = new(Name);
    public static readonly Meter Meter = new(Name);

    private static readonly Counter<long> KeyFetches =
        Meter.CreateCounter<long>("extauthz.key.fetches", description: "Fetches of an issuer's keys");
    private static readonly Counter<long> FunctionCalls =
        Meter.CreateCounter<long>("extauthz.function.calls", description: "Calls of authorizer functions");

    public static void CountKeyFetch(string issuer, string result) => KeyFetches.Add(1, new("issuer", issuer), new("result", result));

    public static void CountFunctionCall(string authorizer, string result) =>
        FunctionCalls.Add(1, new("authorizer", authorizer), new("result", result));

    /// <summary>Starts a client span. Returns null when tracing is off.</summary>
    public static Activity? StartCall(string name, Uri? url, ActivityContext parent = default) =>
        Spans.StartActivity(name, ActivityKind.Client, parent)?.SetTag("server.address", url?.Host);

    /// <summary>Marks the span as failed.</summary>
    public static void Fail(this Activity span, string detail) =>
        span.SetTag("extauthz.detail", detail).SetStatus(ActivityStatusCode.Error, detail);
}
