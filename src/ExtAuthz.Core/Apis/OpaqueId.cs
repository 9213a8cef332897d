using System.Security.Cryptography;
using System.Text;

namespace ExtAuthz.Core.Apis;

/// <summary>The ids of a REST API's resources and deployments. They are derived from names, so every replica has the same ones.</summary>
internal static class OpaqueId
{
    // Ten characters, as some of AWS's own have: six would collide in an API of thousands of routes.
    private const int Bytes = 5;

    public static string Of(string apiId, string name)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{apiId} {name}"));
        return Convert.ToHexStringLower(hash, 0, Bytes);
    }
}
