using System.Security.Cryptography;
using System.Text;
using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.ApiKeys;

internal enum ApiKeySource
{
    /// <summary>The function's <c>usageIdentifierKey</c> if it gave one, else the header.</summary>
    Either,
    Header,
    Authorizer,
}

/// <summary><paramref name="Stages"/> is null where the plan covers all of them.</summary>
internal sealed record UsagePlan(
    string Name, Throttle? Throttle, Quota? Quota, string[]? Stages, IReadOnlyDictionary<string, Throttle> RouteThrottles);

/// <summary>Only the hash is kept and looked up, so a lookup's time tells nothing of a key.</summary>
internal sealed record ApiKey(string Name, string Sha256, UsagePlan Plan, bool Enabled)
{
    public static string Hash(string value) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(value)));
}
