using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Integrations;

namespace ExtAuthz.Core.Invocations;

/// <summary>The clients of one config's function backends. One with unchanged settings keeps its connections over a reload.</summary>
internal sealed class FunctionBackends
{
    private readonly Dictionary<(string Fingerprint, string Url), FunctionClient> _bySettings = [];
    private readonly Dictionary<(string Integration, string Stage), FunctionClient> _byUse = [];

    public FunctionBackends(
        IEnumerable<LambdaIntegration> integrations, FunctionLimits limits, TimeProvider clock, FunctionBackends? previous)
    {
        foreach (var integration in integrations)
        {
            foreach (var (stage, function) in integration.FunctionsByStage)
            {
                var key = (integration.Fingerprint, function.Url.AbsoluteUri);
                var client = _bySettings.GetValueOrDefault(key)
                    ?? previous?._bySettings.GetValueOrDefault(key)
                    ?? new FunctionClient(function, limits, clock);
                _bySettings[key] = client;
                _byUse[(integration.Name, stage)] = client;
            }
        }
    }

    public FunctionClient For(LambdaIntegration integration, Stage stage) => _byUse[(integration.Name, stage.Name)];
}
