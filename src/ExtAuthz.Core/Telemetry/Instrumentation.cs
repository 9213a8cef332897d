using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace ExtAuthz.Core.Telemetry;

/// <summary>The spans and metrics of calls to the outside. Every label comes from the config, none from a client.</summary>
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

    public static Activity? StartCall(string name, Uri? url) =>
        Spans.StartActivity(name, ActivityKind.Client)?.SetTag("server.address", url?.Host);

    public static void Fail(this Activity span, string detail) =>
        span.SetTag("extauthz.detail", detail).SetStatus(ActivityStatusCode.Error, detail);
}
