using System.Text.Json;

namespace ExtAuthz.Core.Policies;

/// <summary>
/// An IAM policy, evaluated for <c>execute-api:Invoke</c>. If any part cannot be evaluated, the whole policy fails.
/// See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_evaluation-logic.html.
/// </summary>
internal sealed class PolicyDocument(Statement[] statements, int bytes)
{
    /// <summary>Condition keys that the policy names and that no request has here.</summary>
    public IReadOnlyList<string> UnknownKeys =>
    [
        .. statements
            .Where(statement => statement.Actions.CoversInvoke)
            .SelectMany(statement => statement.Conditions)
            .Select(condition => condition.Key)
            .Where(key => ConditionKeys.Find(key) is null)
            .Distinct(StringComparer.OrdinalIgnoreCase),
    ];

    /// <summary>Roughly how much memory the policy uses.</summary>
    public int Bytes => bytes;

    public static PolicyDocument ParseIdentity(JsonElement json) => PolicyReader.Read(json, apiArn: null);

    /// <summary>Reads a resource policy, in which <c>execute-api:/</c> is short for <paramref name="apiArn"/> and a slash.</summary>
    public static PolicyDocument ParseResource(JsonElement json, string apiArn) => PolicyReader.Read(json, apiArn);

    /// <exception cref="PolicyException">The request cannot fill a variable, or has a value that an operator cannot compare.</exception>
    public PolicyVerdict Evaluate(IPolicyRequest request)
    {
        // Every statement is evaluated, so that their order cannot decide between a verdict and a failure.
        var verdict = PolicyVerdict.NoMatch;
        foreach (var statement in statements)
        {
            if (statement.Applies(request) && verdict != PolicyVerdict.Deny)
            {
                verdict = statement.Effect == Effect.Deny ? PolicyVerdict.Deny : PolicyVerdict.Allow;
            }
        }

        return verdict;
    }
}
