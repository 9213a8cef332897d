using System.Text.Json;
using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.ApiTypes;

internal sealed class HttpApi()
    : ApiType("http", new SlashRules(CollapsesInnerSlashes: true, SplitsAtEncodedSlash: true, CountsFinalSlash: true))
{
    public override Reply Reply(Refusal refusal, Check check)
    {
        var authorizer = check.Route?.Authorizer;
        var status = refusal.Reason.Status == 401 && authorizer is IamConfig ? 403 : refusal.Reason.Status;
        List<Header> headers = [new("content-type", "application/json"), new("apigw-requestid", check.RequestId)];
        if (authorizer is TokenConfig && (status == 401 || refusal.Reason == Reason.MissingScope))
        {
            headers.Add(new Header("www-authenticate", Challenge(refusal.Reason, string.Join(' ', check.Route!.Scopes))));
        }

        return new Reply(status, $$"""{"message":"{{StatusText(status)}}"}""", headers);
    }

    public override string Show(RequestPath path) => path.Decoded;

    public override string Show(RequestPath path, PathVariable variable) => path.Value(variable);

    public override FunctionProtocol ReadProtocol(Section authorizer)
    {
        authorizer.Forbid("eventType", "is for `api.type: rest`", "choose the event with `payloadFormatVersion`");
        return authorizer["payloadFormatVersion"]?.Parse(text => text switch
        {
            "2.0" or "2" => FunctionProtocol.Http2,
            "1.0" or "1" => FunctionProtocol.Http1,
            _ => throw new SyntaxException($"there is no payload format {SafeText.Quote(text)}", "write `2.0` or `1.0`"),
        }) ?? FunctionProtocol.Http2;
    }

    public override Value AuthorizerContext(Check check) => check.Identity is not { } identity ? default : new Value(JsonText.Build(json =>
    {
        json.WriteStartObject();
        json.WritePropertyName(identity switch { TokenIdentity => "jwt", SignerIdentity => "iam", _ => "lambda" });
        switch (identity)
        {
            case TokenIdentity token:
                WriteToken(json, token, withScopes: check.Route is { Scopes: [_, ..] });
                break;
            case SignerIdentity signer:
                WriteSigner(json, signer);
                break;
            default:
                identity.Claims.Json.WriteTo(json);
                break;
        }

        json.WriteEndObject();
    }));

    // API Gateway separates these with spaces, not commas. No text quotes the token.
    private static string Challenge(Reason reason, string scopes) =>
        reason == Reason.MissingIdentity ? "Bearer"
        : reason == Reason.MissingScope
            ? $"Bearer scope=\"{scopes}\" error=\"insufficient_scope\" error_description=\"expected scopes: [{scopes}]\""
        : $"Bearer scope=\"{scopes}\" error=\"invalid_token\" error_description=\"{Describe(reason)}\"";

    private static string Describe(Reason reason) => reason.Name switch
    {
        "malformed_token" or "repeated_identity" => "token contains an invalid number of segments",
        "bad_algorithm" => "signing method is invalid",
        "expired" => "the token has expired",
        "not_yet_valid" => "the token is not valid yet",
        "wrong_audience" => "the token does not have a valid audience",
        "wrong_issuer" => "the token does not have a valid issuer",
        _ => "the token is invalid",
    };

    private static void WriteToken(Utf8JsonWriter json, TokenIdentity token, bool withScopes)
    {
        json.WriteStartObject();
        json.WriteStartObject("claims");
        foreach (var claim in token.Claims.Json.EnumerateObject().Where(claim => claim.Value.ValueKind != JsonValueKind.Null))
        {
            json.WriteString(claim.Name, claim.Value.ValueKind == JsonValueKind.Array
                ? $"[{string.Join(' ', claim.Value.EnumerateArray().Select(each => new Value(each).Text))}]"
                : new Value(claim.Value).Text);
        }

        json.WriteEndObject();
        if (withScopes)
        {
            json.WriteStartArray("scopes");
            Array.ForEach(token.Scopes, json.WriteStringValue);
            json.WriteEndArray();
        }
        else
        {
            json.WriteNull("scopes");
        }

        json.WriteEndObject();
    }

    // Only AWS knows a user's unique id, so the key's id stands in for it.
    private static void WriteSigner(Utf8JsonWriter json, SignerIdentity signer)
    {
        json.WriteStartObject();
        json.WriteString("accessKey", signer.AccessKeyId);
        json.WriteString("accountId", signer.AccountId);
        json.WriteString("callerId", signer.AccessKeyId);
        json.WriteNull("cognitoIdentity");
        json.WriteNull("principalOrgId");
        json.WriteString("userArn", signer.Arn);
        json.WriteString("userId", signer.AccessKeyId);
        json.WriteEndObject();
    }
}
