using System.Text.Json;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.EndToEnd.Policies;

[Slow]
public sealed class IamSimulateTests
{
    private const int Cases = 5_000;

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public async Task Evaluate_SeededRandomPolicies_AgreesWithIamSimulate(int seed, bool onResource)
    {
        var random = new RandomPolicies(seed);
        var cases = Enumerable.Range(0, Cases).Select(_ => (Policy: random.Policy(onResource), Request: random.Request())).ToList();

        var theirs = await NodeJs.Call("iam-simulate.js", cases.Select(test => new
        {
            identityPolicy = onResource ? null : test.Policy,
            resourcePolicy = onResource ? test.Policy : null,
            principal = test.Request.PrincipalArn,
            resource = test.Request.Resource,
            context = test.Request.Context(),
        }));
        var ours = cases.ConvertAll(test =>
        {
            var json = JsonSerializer.SerializeToElement(test.Policy);
            var policy = onResource ? PolicyDocument.ParseResource(json, RandomPolicies.Api) : PolicyDocument.ParseIdentity(json);
            return policy.Evaluate(test.Request);
        });

        var differences = Enumerable.Range(0, Cases)
            .Where(index => ours[index].ToString() != (string?)theirs[index])
            .Select(index => $"{ours[index]}, not {theirs[index]}: {cases[index].Policy.ToJsonString()} for {cases[index].Request}")
            .OrderBy(line => line.Length)
            .ToList();
        Assert.True(differences.Count == 0, $"{differences.Count} differences. The shortest:\n{string.Join('\n', differences.Take(8))}");
        Assert.All(Enum.GetValues<PolicyVerdict>(), verdict => Assert.InRange(ours.Count(found => found == verdict), Cases / 20, Cases));
    }
}
