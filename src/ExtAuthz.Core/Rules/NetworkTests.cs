using ExtAuthz.Core.Context;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Rules;

/// <summary><c>inCidr</c>: the value is one address in one of the networks.</summary>
internal sealed class InCidrTest(NetworkSet networks) : IValueTest
{
    public string? FindFailure(RuleValue subject, CheckContext context) =>
        Addresses.TryParse(subject.Value.Scalar, out var address) && networks.Contains(address) ? null : IValueTest.OtherValue;
}

/// <summary><c>notInCidr</c>: the value is an address or a list of addresses, and none is in the networks.</summary>
internal sealed class NotInCidrTest(NetworkSet networks) : IValueTest
{
    public const string InNetwork = "the address is in one of those networks";

    private const string NotAnAddress = "the value is not an address";

    public bool AllowsJoinedHeaders => true;

    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        var parts = subject.Items()?.SelectMany(item => item.Split(',', StringSplitOptions.TrimEntries)).ToList();
        if (parts is null or [])
        {
            return NotAnAddress;
        }

        foreach (var part in parts)
        {
            // Strictly, since programs disagree on which address `010.0.0.1` is.
            if (!Addresses.TryParse(SourceAddress.WithoutPort(part), out var address))
            {
                return NotAnAddress;
            }

            if (networks.Contains(address))
            {
                return InNetwork;
            }
        }

        return null;
    }
}
