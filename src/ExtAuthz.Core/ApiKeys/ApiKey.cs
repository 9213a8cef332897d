using System.Security.Cryptography;
using System.Text;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Keys are stored and looked up by hash, so the timing of a lookup reveals nothing about a key's value.</summary>
internal sealed record ApiKey(string Name, string Sha256, UsagePlan Plan, bool Enabled)
{
    public static string Hash(string value) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(value)));
}
