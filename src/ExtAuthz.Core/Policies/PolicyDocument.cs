using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Policies;

/// <summary>
/// An IAM policy, evaluated for <c>execute-api:Invoke</c>. If any part cannot be evaluated, the whole policy fails.
/// See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_evaluation-logic.html.
/// </summary>
internal sealed class PolicyDocument(Statement[] statements, int bytes)
{
    // The original, and two in lower case.
    private const int MaxCopiesOfAResource = 3;

    private readonly Statement[] _lowerCaseDenies = LowerCaseDenies.Of(statements);
    private readonly Statement[] _lowerCaseExceptions = LowerCaseDenies.OfExceptions(statements);

    public IReadOnlyList<Statement> Statements => statements;

    /// <summary>Where the config file has it. Unset for a function's policy.</summary>
    public Position Position { get; private init; }

    /// <summary>True if a Deny names a method or a path, so that another spelling of a request could avoid it.</summary>
    public bool DeniesByPath => _lowerCaseDenies.Length > 0;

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
    public int Bytes => DeniesByPath || _lowerCaseExceptions.Length > 0 ? bytes * MaxCopiesOfAResource : bytes;

    public static PolicyDocument ParseIdentity(JsonElement json) => PolicyReader.Read(json, apiArn: null);

    /// <summary>Reads the policy in an authorizer function's answer, which may be written loosely.</summary>
    public static PolicyDocument ParseFunctionAnswer(JsonElement json) => ParseIdentity(FunctionPolicy.Normalize(json));

    /// <summary>Reads a resource policy, in which <c>execute-api:/</c> is short for <paramref name="apiArn"/> and a slash.</summary>
    public static PolicyDocument ParseResource(JsonElement json, string apiArn) => PolicyReader.Read(json, apiArn);

    public PolicyDocument At(Position position) => new(statements, bytes) { Position = position };

    /// <exception cref="PolicyException">The request cannot fill a variable, or has a value that an operator cannot compare.</exception>
    public PolicyVerdict Evaluate(IPolicyRequest request) => Evaluate(statements, request);

    /// <summary>True if a Deny matches when case and a trailing slash are ignored. The request's path must be in lower case.</summary>
    /// <exception cref="PolicyException">The policy cannot be evaluated.</exception>
    public bool DeniesIgnoringCase(IPolicyRequest request) => Evaluate(_lowerCaseDenies, request) == PolicyVerdict.Deny;

    /// <summary>True if the policy allows the request, and only by statements with <c>NotResource</c>.</summary>
    /// <exception cref="PolicyException">The policy cannot be evaluated.</exception>
    public bool AllowsOnlyWithExceptions(IPolicyRequest request) =>
        _lowerCaseExceptions.Length > 0
        && Evaluate(request) > Evaluate(Array.FindAll(statements, statement => !statement.IsAllowWithExceptions), request);

    /// <summary>True if no Allow with <c>NotResource</c> applies when case is ignored. The request's path must be in lower case.</summary>
    /// <exception cref="PolicyException">The policy cannot be evaluated.</exception>
    public bool ExceptsIgnoringCase(IPolicyRequest request) => Evaluate(_lowerCaseExceptions, request) == PolicyVerdict.NoMatch;

    private static PolicyVerdict Evaluate(Statement[] statements, IPolicyRequest request)
    {
        // Every statement is evaluated, so that their order cannot decide between a verdict and a failure.
        var evaluation = new PolicyEvaluation(request);
        var strongest = PolicyVerdict.NoMatch;
        foreach (var statement in statements)
        {
            var verdict = statement.Evaluate(evaluation);
            if (verdict > strongest)
            {
                strongest = verdict;
            }
        }

        return strongest;
    }
}
