using System.Text.Json;
using System.Text.Json.Nodes;
using ExtAuthz.Core.Permissions;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.EndToEnd.Policies;

[Slow]
public sealed class IamSimulateTests
{
    private const int Cases = 5_000;

    [Theory]
    [InlineData(1, true, false)]
    [InlineData(2, false, true)]
    [InlineData(3, true, true)]
    public async Task Evaluate_SeededRandomPolicies_AgreesWithIamSimulate(int seed, bool hasIdentityPolicy, bool hasResourcePolicy)
    {
        var random = new RandomPolicies(seed);
        var cases = Enumerable.Range(0, Cases).Select(_ => new Case(
            hasIdentityPolicy ? random.Policy(hasPrincipals: false) : null,
            hasResourcePolicy ? random.Policy(hasPrincipals: true) : null,
            random.Request())).ToList();

        var theirs = await NodeJs.Call("iam-simulate.js", cases.Select(test => new
        {
            identityPolicy = test.IdentityPolicy,
            resourcePolicy = test.ResourcePolicy,
            principal = test.Request.PrincipalArn,
            resource = test.Request.Resource,
            context = test.Request.Context(),
        }));
        var ours = cases.ConvertAll(Decide);

        var differences = Enumerable.Range(0, Cases)
            .Where(index => ours[index] != (string?)theirs[index])
            .Select(index => $"{ours[index]}, not {theirs[index]}: {JsonSerializer.Serialize(cases[index])}")
            .OrderBy(line => line.Length)
            .ToList();
        Assert.True(differences.Count == 0, $"{differences.Count} differences. The shortest:\n{string.Join('\n', differences.Take(8))}");
        Assert.All(["Allow", "Deny", "NoMatch"], verdict => Assert.InRange(ours.Count(found => found == verdict), Cases / 20, Cases));
    }

    // The caller is in the API's own account.
    private static string Decide(Case test)
    {
        PolicyVerdict? caller = null;
        PolicyVerdict? resource = null;
        if (test.IdentityPolicy is not null)
        {
            var json = JsonSerializer.SerializeToElement(test.IdentityPolicy);
            caller = PolicyDocument.ParseIdentity(json).Evaluate(test.Request);
            Assert.Equal(caller, PolicyDocument.ParseFunctionAnswer(json).Evaluate(test.Request));
        }

        if (test.ResourcePolicy is not null)
        {
            var json = JsonSerializer.SerializeToElement(test.ResourcePolicy);
            resource = PolicyDocument.ParseResource(json, RandomPolicies.Api).Evaluate(test.Request);
        }

        if (caller == PolicyVerdict.Deny || resource == PolicyVerdict.Deny)
        {
            return "Deny";
        }

        return PermissionTable.InSameAccount(caller == PolicyVerdict.Allow, resource) is null ? "Allow" : "NoMatch";
    }

    private sealed record Case(JsonObject? IdentityPolicy, JsonObject? ResourcePolicy, RandomRequest Request);
}
