using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>Converts the <c>context</c> of a function's answer to what API Gateway passes to the backend.</summary>
internal static class LambdaContextReader
{
    private static readonly JsonElement EmptyObject = JsonElement.Parse("{}");

    /// <exception cref="FormatException">API Gateway would reject this context.</exception>
    public static JsonElement Read(Value context, LambdaProtocol protocol)
    {
        if (context.IsMissing)
        {
            return EmptyObject;
        }

        if (context.Json.ValueKind != JsonValueKind.Object)
        {
            throw new FormatException("its `context` is not an object");
        }

        return JsonText.Build(json =>
        {
            json.WriteStartObject();
            foreach (var member in context.Json.EnumerateObject())
            {
                WriteMember(json, member, protocol);
            }

            json.WriteEndObject();
        });
    }

    private static void WriteMember(Utf8JsonWriter json, JsonProperty member, LambdaProtocol protocol)
    {
        if (protocol.DropsClaimsFromContext && member.Name == "claims")
        {
            return;
        }

        if (protocol.KeepsContextTypes)
        {
            member.WriteTo(json);
            return;
        }

        if (member.Value.ValueKind == JsonValueKind.Null)
        {
            return;
        }

        var text = new Value(member.Value).Scalar
            ?? throw new FormatException($"its `context` holds a list or an object, which a {protocol.Name} authorizer's may not");
        json.WriteString(member.Name, text);
    }
}
