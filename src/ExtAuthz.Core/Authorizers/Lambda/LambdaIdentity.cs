using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>The caller that a function identified. If the answer had a policy, that policy must still allow each request.</summary>
internal sealed class LambdaIdentity : Identity
{
    public LambdaIdentity(string? principal, JsonElement functionContext)
        : base(principal, scopes: [])
    {
        FunctionContext = new Value(functionContext);
    }

    public override bool AuthorizerDecidesAccess => true;

    public override Value AuthorizerContext(ApiType apiType, bool routeHasScopes) => apiType switch
    {
        ApiType.Http => new Value(JsonText.Build(WriteForHttpApi)),
        ApiType.Rest or ApiType.WebSocket => new Value(JsonText.Build(WriteForRestApi)),
    };

    private void WriteForHttpApi(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WritePropertyName("lambda");
        FunctionContext.Json.WriteTo(json);
        json.WriteEndObject();
    }

    private void WriteForRestApi(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        foreach (var member in FunctionContext.Json.EnumerateObject().Where(member => member.Name != "principalId"))
        {
            member.WriteTo(json);
        }

        json.WriteString("principalId", Principal);
        json.WriteEndObject();
    }
}
