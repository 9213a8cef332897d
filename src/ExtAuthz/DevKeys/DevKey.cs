using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.DevKeys;

/// <summary>The user's key for development tokens. Only <c>token</c>, <c>dev</c> and <c>explain --dev</c> load it.</summary>
internal sealed class DevKey(ECDsa key)
{
    private const string Header = $$"""{"alg":"{{DevTokens.Algorithm}}","typ":"JWT","kid":"{{DevTokens.KeyId}}"}""";

    /// <summary>The public half, for a gateway that is to accept development tokens.</summary>
    public IKeySource ToKeySource()
    {
        var publicKey = new ECDsaSecurityKey(ECDsa.Create(key.ExportParameters(includePrivateParameters: false)));
        return new FixedKeys(new KeySet([new VerificationKey(DevTokens.KeyId, jwkText: "", publicKey, [DevTokens.Algorithm])], []));
    }

    public string Sign(JsonObject claims)
    {
        var payload = JsonText.Write(json => claims.WriteTo(json));
        var signedPart = $"{Base64Url.EncodeToString(Encoding.ASCII.GetBytes(Header))}.{Base64Url.EncodeToString(payload.Span)}";
        var signature = key.SignData(Encoding.ASCII.GetBytes(signedPart), HashAlgorithmName.SHA256);
        return $"{signedPart}.{Base64Url.EncodeToString(signature)}";
    }
}
