using System.Text;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Fuzz;

/// <summary>The real loader and gateway, cut off from this machine: a fuzzed config may name any file or variable.</summary>
internal static class Sandbox
{
    public static LoadedConfig Load(string config, string everyFile = "content-of-a-file-0123456789") =>
        ConfigLoader.Parse(config, "fuzz.yaml", _ => "value-of-a-variable-0123456789", _ => Encoding.UTF8.GetBytes(everyFile));

    /// <summary>Only for a config of our own, with no authorizer that calls out.</summary>
    public static Gateway Build(LoadedConfig loaded)
    {
        var clock = new StoppedClock();
        using var builder = new GatewayBuilder(clock, NullLogger.Instance, new LocalCounters(clock));
        return builder.Build(loaded.Require());
    }

    /// <summary>For any config, since the stand-in takes the place of each authorizer.</summary>
    public static Gateway Build(ApiConfig config, Func<AuthorizerConfig, IAuthorizer> standIn)
    {
        var clock = new StoppedClock();
        var counters = new LocalCounters(clock);
        return new Gateway(config, standIn, counters, counters, clock);
    }

    public static ApiConfig Require(this LoadedConfig loaded) =>
        loaded.Complete ?? throw new InvalidOperationException(string.Join('\n', loaded.Faults));

    public static Decision Decide(this Gateway gateway, string method, string target, params HeaderLine[] headers) =>
        gateway.Decide(new Request { Method = method, Target = target, Headers = new([.. headers]), PeerAddress = "192.0.2.7" });

    public static Decision Decide(this Gateway gateway, Request request)
    {
        var decision = gateway.DecideAsync(request).AsTask().Result;

        // The gateway turns every exception into this refusal.
        Must.Hold(decision.Reason != Reason.InternalError, $"the check threw {decision.Detail}");
        Must.BeSendable(decision.Headers);
        return decision;
    }
}
