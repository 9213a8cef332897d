using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Core.Authorizers;

/// <summary>What an authorizer shares with the others, and with its successor after a reload.</summary>
/// <param name="Clock">For caches and timeouts.</param>
/// <param name="KeysOf">Gives the keys of an issuer that <see cref="AuthorizerConfig.IssuerKeys"/> lists.</param>
/// <param name="FunctionLimits">The calls in flight to each function.</param>
internal sealed record AuthorizerServices(TimeProvider Clock, Func<IssuerKeys, IKeySource> KeysOf, FunctionLimits FunctionLimits)
{
    /// <summary>The key of <c>extauthz token</c>. Null outside <c>dev</c> and <c>explain --dev</c>.</summary>
    public IKeySource? DevKeys { get; init; }
}
