using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Permissions;

/// <summary>
/// Warns of a restriction in a policy that can never apply: a Deny that matches no request, or an Allow's exception that matches none.
/// IAM ignores both silently, and the path stays open.
/// </summary>
internal sealed class DenyWarnings
{
    private readonly ResourceMismatches _resources;
    private readonly HashSet<string> _callerAccounts = [];
    private readonly HashSet<string> _callerNames = [];

    public DenyWarnings(ResourceMismatches resources, IEnumerable<string> principalArns)
    {
        _resources = resources;
        foreach (var caller in principalArns.Select(PrincipalArn.Parse).OfType<PrincipalArn>())
        {
            _callerAccounts.Add(caller.Account);
            _callerNames.UnionWith(caller.NamesAsCaller);
        }
    }

    public IEnumerable<Diagnostic> Find(PolicyDocument policy)
    {
        foreach (var statement in policy.Statements)
        {
            var subject = statement.Effect == Effect.Deny ? "the Deny" : "the exception";
            foreach (var (cause, fix) in OfActions(statement).Concat(OfResources(statement)).Concat(OfPrincipals(statement)).Distinct())
            {
                yield return Diagnostic.Warning(
                    policy.Position, $"{subject} in statement {statement.Number} of the policy cannot match where it {cause}", fix);
            }
        }
    }

    private static bool Restricts(Statement statement, bool isNegated) => (statement.Effect == Effect.Deny) != isNegated;

    private static bool IsInResourcePolicy(Statement statement) => statement.Principals is not null;

    private static bool IsExecuteApi(PolicyText resource) => resource.Source.Contains($":{Actions.Service}:", StringComparison.Ordinal);

    // A caller's policy may also be about other AWS services.
    private static IEnumerable<Mismatch> OfActions(Statement statement)
    {
        var actions = statement.Actions;
        var matchesInvoke = actions.CoversInvoke != actions.IsNegated;
        if (!Restricts(statement, actions.IsNegated) || matchesInvoke)
        {
            return [];
        }

        var isAboutThisApi = IsInResourcePolicy(statement) || statement.Resources.Any(IsExecuteApi);
        return actions.Patterns
            .Where(action => isAboutThisApi ? !Actions.IsKnown(action) : Actions.IsMisspelled(action))
            .Select(action => new Mismatch($"names the unknown action {SafeText.Quote(action)}", "write `execute-api:Invoke`"));
    }

    private IEnumerable<Mismatch> OfResources(Statement statement)
    {
        if (!Restricts(statement, statement.IsNotResource) || !statement.Actions.CoversInvoke)
        {
            return [];
        }

        var ofThisApi = statement.Resources.Where(resource => _resources.FindOtherApi(resource.Source) is null).ToList();
        if (ofThisApi.Count > 0 && !IsInResourcePolicy(statement))
        {
            return ofThisApi.Select(resource => _resources.FindBadRequest(resource.Source)).OfType<Mismatch>();
        }

        var namesInvoke = statement.Actions.Patterns.Any(action => action != "*" && Actions.IsKnown(action));
        return statement.Resources
            .Where(resource => IsInResourcePolicy(statement) || namesInvoke || IsExecuteApi(resource))
            .Select(resource => _resources.FindOtherApi(resource.Source) ?? _resources.FindBadRequest(resource.Source))
            .OfType<Mismatch>();
    }

    private IEnumerable<Mismatch> OfPrincipals(Statement statement)
    {
        if (statement.Principals is not { IsEveryone: false } principals || !Restricts(statement, principals.IsNegated))
        {
            return [];
        }

        if (principals.Accounts.Any(_callerAccounts.Contains) || principals.Identities.Any(_callerNames.Contains))
        {
            return [];
        }

        return [new Mismatch("names only principals that no iam authorizer lists", "correct the principal, or write `*` for every caller")];
    }
}
