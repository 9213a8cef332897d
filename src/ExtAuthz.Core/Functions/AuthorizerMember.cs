using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Functions;

/// <summary>Writes <c>requestContext.authorizer</c> in a backend's event.</summary>
internal static class AuthorizerMember
{
    private const string Name = "authorizer";
    private const string Principal = "principalId";
    private const string Latency = "integrationLatency";

    public static void WriteHttpV2(Utf8JsonWriter json, CheckContext context) => WriteIfPresent(json, ContextOf(context, ApiType.Http));

    public static void WriteHttpV1OrRest(Utf8JsonWriter json, CheckContext context)
    {
        if (context.Identity is { FunctionContext.IsMissing: false })
        {
            WriteFunctionContext(json, context);
        }
        else if (context.ApiType == ApiType.Rest)
        {
            WriteIfPresent(json, ContextOf(context, ApiType.Rest));
        }
        else if (context.Identity is { TokenClaims.IsMissing: false })
        {
            WriteToken(json, ContextOf(context, ApiType.Http)["jwt"]);
        }
        else
        {
            json.WriteNull(Name);
        }
    }

    private static Value ContextOf(CheckContext context, ApiType apiType) =>
        context.Identity?.AuthorizerContext(apiType, routeHasScopes: !context.RouteScopes.IsEmpty) ?? default;

    private static void WriteIfPresent(Utf8JsonWriter json, Value value)
    {
        if (!value.IsMissing)
        {
            json.WritePropertyName(Name);
            value.Json.WriteTo(json);
        }
    }

    // Powertools' schema for format 1.0 takes no `scopes: null`.
    private static void WriteToken(Utf8JsonWriter json, Value jwt)
    {
        json.WriteStartObject(Name);
        foreach (var member in jwt.Json.EnumerateObject().Where(member => member.Value.ValueKind != JsonValueKind.Null))
        {
            member.WriteTo(json);
        }

        json.WriteEndObject();
    }

    // Format 1.0 has the same flat form as a REST API.
    private static void WriteFunctionContext(Utf8JsonWriter json, CheckContext context)
    {
        json.WriteStartObject(Name);
        var identity = context.Identity!;
        foreach (var member in identity.FunctionContext.Json.EnumerateObject().Where(member => member.Name is not (Principal or Latency)))
        {
            member.WriteTo(json);
        }

        // A simple response may name no principal, but functions expect a string.
        json.WriteString(Principal, identity.Principal ?? "");
        json.WriteNumber(Latency, (long)context.AuthorizerLatency.TotalMilliseconds);
        json.WriteEndObject();
    }
}
