using System.Globalization;
using System.Text.Json;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.ApiTypes;

internal class RestApi(string name)
    : ApiType(name, new SlashRules(CollapsesInnerSlashes: false, SplitsAtEncodedSlash: false, CountsFinalSlash: false))
{
    public override bool ForwardsSignature => false;

    public override Reply Reply(Refusal refusal, Check check)
    {
        var response = GatewayResponse.For(refusal, check)
            ?? new GatewayResponse(refusal.Reason.Status, null, StatusText(refusal.Reason.Status));
        List<Header> headers =
            [new("content-type", "application/json"), new("x-amzn-requestid", check.RequestId), new("x-amz-apigw-id", NewShortId())];
        if (response.ErrorType is { } type)
        {
            headers.Add(new Header("x-amzn-errortype", type));
        }

        return new Reply(response.Status, Body(response.Member, response.Message), headers);
    }

    public override string NewRequestId() => Guid.NewGuid().ToString();

    public override string Show(RequestPath path) => path.Raw;

    public override string Show(RequestPath path, PathVariable variable) => path.RawValue(variable);

    public override string? CognitoTokenUse(Route route) => route.Scopes.Length > 0 ? "access" : "id";

    public override FunctionProtocol ReadProtocol(Section authorizer)
    {
        authorizer.Forbid("payloadFormatVersion", "is for `api.type: http`", "choose the event with `eventType`");
        return authorizer["eventType"]?.Choice("request", "token") == "token" ? FunctionProtocol.RestToken : FunctionProtocol.RestRequest;
    }

    public override Value AuthorizerContext(Check check) =>
        check.Identity is TokenIdentity or FunctionIdentity ? new Value(ContextOf(check.Identity, check)) : default;

    private static JsonElement ContextOf(Identity identity, Check check) => JsonText.Build(json =>
    {
        json.WriteStartObject();
        var members = identity.Claims.Json.EnumerateObject().ToList();
        if (identity is FunctionIdentity function)
        {
            members.FindAll(member => member.Name != "principalId").ForEach(member => member.WriteTo(json));
            json.WriteString("principalId", function.Principal);
        }
        else
        {
            var asText = check.Route?.Authorizer is TokenConfig { IsUserPool: true };
            json.WriteStartObject("claims");
            members.ForEach(claim => (asText ? WriteAsText : (Action<JsonProperty, Utf8JsonWriter>)WriteAsIs)(claim, json));
            json.WriteEndObject();
        }

        json.WriteEndObject();
    });

    private static void WriteAsIs(JsonProperty claim, Utf8JsonWriter json) => claim.WriteTo(json);

    // A user pool authorizer hands every claim on as text, and two of its times as dates.
    private static void WriteAsText(JsonProperty claim, Utf8JsonWriter json)
    {
        var text = claim.Value.ValueKind switch
        {
            JsonValueKind.Array => string.Join(',', claim.Value.EnumerateArray().Select(each => new Value(each).Text)),
            JsonValueKind.Number when claim.Name is "exp" or "iat" => DateTimeOffset.UnixEpoch
                .AddSeconds(Math.Max(0, claim.Value.GetDouble()))
                .ToString("ddd MMM dd HH:mm:ss 'UTC' yyyy", CultureInfo.InvariantCulture),
            _ => new Value(claim.Value).Text,
        };
        if (text is not null)
        {
            json.WriteString(claim.Name, text);
        }
    }
}
