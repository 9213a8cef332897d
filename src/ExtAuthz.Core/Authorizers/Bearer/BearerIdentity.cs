using System.Globalization;
using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>The bearer of a token, known by the token's claims.</summary>
internal abstract class BearerIdentity : Identity
{
    private readonly bool _isFromUserPool;

    protected BearerIdentity(JsonElement claims, bool isFromUserPool)
        : base(new Value(claims)["sub"].Scalar ?? claims.String("client_id"), ScopesOf(new Value(claims)))
    {
        TokenClaims = new Value(claims);
        _isFromUserPool = isFromUserPool;
    }

    public override Value AuthorizerContext(ApiType apiType, bool routeHasScopes) => apiType switch
    {
        ApiType.Http => new Value(JsonText.Build(json => WriteForHttpApi(json, routeHasScopes))),
        ApiType.Rest or ApiType.WebSocket => new Value(JsonText.Build(WriteForRestApi)),
    };

    /// <summary>From <c>scope</c> or else <c>scp</c>, spaced or as an array.</summary>
    private static string[] ScopesOf(Value claims)
    {
        var claim = claims["scope"].IsMissing ? claims["scp"].Json : claims["scope"].Json;
        if (claim.ValueKind == JsonValueKind.String)
        {
            return claim.GetString()!.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }

        if (claim.ValueKind != JsonValueKind.Array)
        {
            return [];
        }

        var strings = claim.EnumerateArray().Where(item => item.ValueKind == JsonValueKind.String);
        return [.. strings.Select(item => item.GetString()!).Where(scope => scope.Length > 0)];
    }

    private static string JoinItems(char separator, JsonElement array) =>
        string.Join(separator, array.EnumerateArray().Select(item => new Value(item).Text));

    // A user pool authorizer passes every claim as text, and two of its times as dates.
    private static string? AsUserPoolText(JsonProperty claim)
    {
        if (claim.Value.ValueKind == JsonValueKind.Array)
        {
            return JoinItems(',', claim.Value);
        }

        if (claim.Value.ValueKind == JsonValueKind.Number && claim.Name is "exp" or "iat")
        {
            var time = DateTimeOffset.UnixEpoch.AddSeconds(Math.Max(0, claim.Value.GetDouble()));
            return time.ToString("ddd MMM dd HH:mm:ss 'UTC' yyyy", CultureInfo.InvariantCulture);
        }

        return new Value(claim.Value).Text;
    }

    private void WriteForHttpApi(Utf8JsonWriter json, bool withScopes)
    {
        json.WriteStartObject();
        json.WriteStartObject("jwt");
        json.WriteStartObject("claims");
        foreach (var claim in TokenClaims.Json.EnumerateObject())
        {
            var isArray = claim.Value.ValueKind == JsonValueKind.Array;
            var text = isArray ? $"[{JoinItems(' ', claim.Value)}]" : new Value(claim.Value).Text;
            if (text is not null)
            {
                json.WriteString(claim.Name, text);
            }
        }

        json.WriteEndObject();
        if (withScopes)
        {
            json.WriteStartArray("scopes");
            Array.ForEach(Scopes, json.WriteStringValue);
            json.WriteEndArray();
        }
        else
        {
            json.WriteNull("scopes");
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    private void WriteForRestApi(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteStartObject("claims");
        foreach (var claim in TokenClaims.Json.EnumerateObject())
        {
            if (!_isFromUserPool)
            {
                claim.WriteTo(json);
            }
            else if (AsUserPoolText(claim) is { } text)
            {
                json.WriteString(claim.Name, text);
            }
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }
}
