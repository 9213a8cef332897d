using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>A config gives one-line errors with their places, or a gateway that can decide on each of its routes.</summary>
internal sealed class ConfigTarget : ITarget
{
    private static readonly StandInAuthorizer DenyAll = new(_ => new AuthorizerResult(new Denial(Reason.MissingIdentity, "none")));

    public IEnumerable<string> Seeds =>
        Samples.In("tests/ExtAuthz.Fuzz/Seeds/config").Concat(Samples.In("examples").Where(text => text.Contains("\nroutes:")));

    public IEnumerable<string> Words => Fuzz.Words.QuotedIn("src/ExtAuthz.Core");

    public bool Run(byte[] input)
    {
        LoadedConfig loaded;
        try
        {
            loaded = Sandbox.Load(TextFile.Decode(input, "fuzz.yaml"));
        }
        catch (DocumentException)
        {
            return false;
        }

        Must.Hold(loaded.Config is null == loaded.Errors.Count > 0, "there is not exactly one of a config and errors");
        Must.BeClear(loaded.Faults.Concat(loaded.Warnings));
        if (loaded.Complete is not { } config)
        {
            return false;
        }

        // The real authorizers would call whatever address the fuzzer wrote.
        var gateway = Sandbox.Build(config, _ => DenyAll);
        foreach (var route in config.Routes)
        {
            var path = route.Key.Path is ['/', ..] ? route.Key.Path : "/";
            var decision = gateway.Decide(route.Key.Pattern.Method, config.Stages[0].Prefix + path);
            Must.Hold(!decision.ReachesIntegration || decision.Authorizer is null, "a protected route is open");
        }

        return true;
    }
}
