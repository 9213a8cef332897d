using System.Text.Json;

namespace ExtAuthz.Core.Policies;

/// <summary>Compiles a policy. See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_grammar.html.</summary>
internal static class PolicyReader
{
    public const int MaxStatements = 1_000;
    public const string CurrentVersion = "2012-10-17";
    public const string OldVersion = "2008-10-17";

    public static readonly string[] Elements = ["Version", "Id", "Statement"];

    /// <param name="json">The policy.</param>
    /// <param name="apiArn">The API's ARN for a resource policy. Null for an identity policy.</param>
    public static PolicyDocument Read(JsonElement json, string? apiArn)
    {
        try
        {
            return ReadDocument(json, apiArn);
        }
        catch (InvalidOperationException)
        {
            throw PolicyException.NotUnicode();
        }
    }

    private static PolicyDocument ReadDocument(JsonElement json, string? apiArn)
    {
        var reader = new PolicyJson();
        var policy = reader.Elements(json, "the policy", Elements);
        var version = policy.TryGetValue("Version", out var versionJson) ? reader.String(versionJson, "Version") : OldVersion;
        if (version is not (CurrentVersion or OldVersion))
        {
            throw new PolicyException($"Version must be {CurrentVersion} or {OldVersion}");
        }

        if (!policy.TryGetValue("Statement", out var statementsJson))
        {
            throw new PolicyException("the policy has no Statement");
        }

        var items = PolicyJson.OneOrMany(statementsJson);
        if (items.Length > MaxStatements)
        {
            throw new PolicyException($"the policy has more than {MaxStatements} statements");
        }

        var statementReader = new StatementReader(reader, apiArn, allowsVariables: version == CurrentVersion);
        Statement[] statements = [.. items.Select((item, index) => statementReader.Read(item, number: index + 1))];
        return new PolicyDocument(statements, reader.Bytes);
    }
}
