using System.Text.Json;

namespace ExtAuthz.Core.Policies;

internal enum PolicyVerdict
{
    NoMatch,
    Allow,
    Deny,
}

/// <summary>An IAM policy, compiled for <c>execute-api:Invoke</c>. Whatever cannot be evaluated fails all of it.</summary>
internal sealed class PolicyDocument(Statement[] statements, IReadOnlyList<string> unknownKeys, int bytes)
{
    /// <summary>Condition keys that the policy names and that no request has here.</summary>
    public IReadOnlyList<string> UnknownKeys => unknownKeys;

    /// <summary>Roughly how much memory the policy holds.</summary>
    public int Bytes => bytes;

    public static PolicyDocument ParseIdentity(JsonElement json) => new PolicyReader(apiArn: null).Read(json);

    /// <summary>Reads a resource policy, in which <c>execute-api:/</c> is short for <paramref name="apiArn"/> and a slash.</summary>
    public static PolicyDocument ParseResource(JsonElement json, string apiArn) => new PolicyReader(apiArn).Read(json);

    /// <exception cref="PolicyException">The request cannot fill a variable, or has a value that an operator cannot compare.</exception>
    public PolicyVerdict Evaluate(IPolicyRequest request)
    {
        // Every statement is tried, so that their order cannot decide between a verdict and a failure.
        var verdict = PolicyVerdict.NoMatch;
        foreach (var statement in statements)
        {
            if (statement.Applies(request) && verdict != PolicyVerdict.Deny)
            {
                verdict = statement.Effect;
            }
        }

        return verdict;
    }
}
