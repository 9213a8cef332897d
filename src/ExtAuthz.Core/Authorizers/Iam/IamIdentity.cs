using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Iam;

/// <summary>The principal whose key signed the request.</summary>
internal sealed class IamIdentity : Identity
{
    public IamIdentity(AwsSigner signer)
        : base(signer.Arn, scopes: [])
    {
        Signer = signer;
    }

    // A REST API has the signer in requestContext.identity instead.
    public override Value AuthorizerContext(ApiType apiType, bool routeHasScopes) => apiType switch
    {
        ApiType.Http => new Value(JsonText.Build(WriteForHttpApi)),
        ApiType.Rest or ApiType.WebSocket => default,
    };

    // Only AWS knows a user's unique id, so the key's id stands in for it.
    private void WriteForHttpApi(Utf8JsonWriter json)
    {
        var signer = Signer!;
        json.WriteStartObject();
        json.WriteStartObject("iam");
        json.WriteString("accessKey", signer.AccessKeyId);
        json.WriteString("accountId", signer.AccountId);
        json.WriteString("callerId", signer.AccessKeyId);
        json.WriteNull("cognitoIdentity");
        json.WriteNull("principalOrgId");
        json.WriteString("userArn", signer.Arn);
        json.WriteString("userId", signer.AccessKeyId);
        json.WriteEndObject();
        json.WriteEndObject();
    }
}
