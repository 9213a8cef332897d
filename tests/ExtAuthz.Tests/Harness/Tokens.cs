using System.Text.Json.Nodes;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Tests.Harness;

/// <summary>Tokens signed by Microsoft.IdentityModel. Unless edited they are Ann's, and good for a week from the tests' start.</summary>
internal static class Tokens
{
    public const long Now = 1704164645;

    private static readonly string Usual =
        $$"""{"iss":"https://issuer.test","aud":"api","sub":"ann","iat":{{Now}},"exp":{{Now + 604800}}}""";

    /// <summary>The whole header line.</summary>
    public static string Bearer(string claims = "{}", TestKey? key = null, string header = "{}") =>
        "authorization: Bearer " + Make(claims, key, header);

    /// <param name="claims">Claims to add, or to remove where they are null.</param>
    /// <param name="key">Signs, and gives <c>alg</c> and <c>kid</c>.</param>
    /// <param name="header">Edits of the header, likewise.</param>
    public static string Make(string claims = "{}", TestKey? key = null, string header = "{}")
    {
        key ??= TestKey.Rsa;
        return Sign(Edit($$"""{"alg":"{{key.Algorithm}}","kid":"{{key.Id}}"}""", header), Edit(Usual, claims), key);
    }

    /// <summary>Signs any two texts, JSON or not.</summary>
    public static string Sign(string header, string payload, TestKey key) =>
        Sign(header, payload, new SigningCredentials(key.SecurityKey, key.Algorithm));

    public static string Sign(string header, string payload, SigningCredentials credentials)
    {
        var signed = $"{Base64UrlEncoder.Encode(header)}.{Base64UrlEncoder.Encode(payload)}";
        return $"{signed}.{JwtTokenUtilities.CreateEncodedSignature(signed, credentials, cacheProvider: false)}";
    }

    /// <summary>The edits may use single quotes.</summary>
    public static string Edit(string json, string edits)
    {
        var result = JsonNode.Parse(json)!.AsObject();
        foreach (var (name, value) in JsonNode.Parse(edits.Replace('\'', '"'))!.AsObject())
        {
            result.Remove(name);
            if (value is not null)
            {
                result[name] = value.DeepClone();
            }
        }

        return result.ToJsonString();
    }
}
