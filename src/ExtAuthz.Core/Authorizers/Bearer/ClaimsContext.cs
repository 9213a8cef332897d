using System.Globalization;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>Writes a token's claims as API Gateway does at <c>requestContext.authorizer</c>.</summary>
internal static class ClaimsContext
{
    /// <param name="claims">The token's claims.</param>
    /// <param name="scopes">The token's scopes, or null on a route without scopes.</param>
    public static Value ForHttpApi(JsonElement claims, string[]? scopes) => new(JsonText.Build(json =>
    {
        json.WriteStartObject();
        json.WriteStartObject("jwt");
        WriteClaimsAsStrings(json, claims, FormatForHttpApi);
        WriteScopes(json, scopes);
        json.WriteEndObject();
        json.WriteEndObject();
    }));

    /// <summary>A user pool authorizer passes every claim as a string. A JWT authorizer keeps the JSON types.</summary>
    public static Value ForRestApi(JsonElement claims, bool isFromUserPool) => new(JsonText.Build(json =>
    {
        json.WriteStartObject();
        if (isFromUserPool)
        {
            WriteClaimsAsStrings(json, claims, FormatForUserPool);
        }
        else
        {
            json.WritePropertyName("claims");
            claims.WriteTo(json);
        }

        json.WriteEndObject();
    }));

    private static void WriteClaimsAsStrings(Utf8JsonWriter json, JsonElement claims, Func<JsonProperty, string?> format)
    {
        json.WriteStartObject("claims");
        foreach (var claim in claims.EnumerateObject())
        {
            if (format(claim) is { } text)
            {
                json.WriteString(claim.Name, text);
            }
        }

        json.WriteEndObject();
    }

    private static void WriteScopes(Utf8JsonWriter json, string[]? scopes)
    {
        if (scopes is null)
        {
            json.WriteNull("scopes");
            return;
        }

        json.WriteStartArray("scopes");
        foreach (var scope in scopes)
        {
            json.WriteStringValue(scope);
        }

        json.WriteEndArray();
    }

    private static string? FormatForHttpApi(JsonProperty claim) =>
        claim.Value.ValueKind == JsonValueKind.Array ? $"[{JoinItems(' ', claim.Value)}]" : new Value(claim.Value).Text;

    private static string? FormatForUserPool(JsonProperty claim)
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

    private static string JoinItems(char separator, JsonElement array) =>
        string.Join(separator, array.EnumerateArray().Select(item => new Value(item).Text));
}
