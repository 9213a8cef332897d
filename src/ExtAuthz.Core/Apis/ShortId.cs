using System.Security.Cryptography;

namespace ExtAuthz.Core.Apis;

/// <summary>The ids of API Gateway's requests and connections: 16 characters that end in <c>=</c>.</summary>
internal static class ShortId
{
    public static string New()
    {
        var base64 = Convert.ToBase64String(RandomNumberGenerator.GetBytes(11));
        return base64.Replace('+', '-').Replace('/', '_');
    }
}
