using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Policies;

/// <summary>
/// Rewrites an authorizer function's policy in IAM's strict grammar. API Gateway and its emulators accept looser ones, and
/// functions rely on that. Where the meaning is in doubt, a Deny covers more and an Allow covers less.
/// </summary>
internal static class FunctionPolicy
{
    /// <exception cref="PolicyException">The policy has no safe reading.</exception>
    public static JsonElement Normalize(JsonElement json)
    {
        try
        {
            return JsonText.Build(writer => WritePolicy(writer, json));
        }
        catch (InvalidOperationException)
        {
            throw PolicyException.NotUnicode();
        }
    }

    private static void WritePolicy(Utf8JsonWriter writer, JsonElement json)
    {
        var policy = LooseObject.Read(json, "the policy", PolicyReader.Elements);
        writer.WriteStartObject();

        // Functions often put a date of their own here. Only the old version has no policy variables.
        if (policy.TryGetValue("Version", out var version) && version.ToString() != PolicyReader.OldVersion)
        {
            writer.WriteString("Version", PolicyReader.CurrentVersion);
        }

        writer.WriteStartArray("Statement");
        foreach (var (index, statement) in LooseObject.Items(policy.GetValueOrDefault("Statement")).Index())
        {
            try
            {
                FunctionStatement.Write(writer, statement);
            }
            catch (PolicyException error)
            {
                throw error.InStatement(index + 1);
            }
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }
}
