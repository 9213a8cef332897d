using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Rules;

/// <summary>Stands in for a setting that cannot be enforced safely, so that it fails closed.</summary>
internal sealed class DenyAllRule(string description, string why, Position position)
    : Rule(description, fingerprint: "deny all", position, variables: [])
{
    public override string FindFailure(CheckContext context) => why;

    public override string Explain(CheckContext context) => $"{Description} denies every request: {why}";
}
