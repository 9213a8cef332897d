using System.Text;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Cases;

/// <summary>Writes a case file for <c>extauthz test</c>. Each case expects the decision that the imported config makes.</summary>
/// <param name="api">The imported API.</param>
/// <param name="config">Its config, loaded with the example values.</param>
/// <param name="examples">The example value of each variable in the config.</param>
internal sealed class CaseFileWriter(Api api, ApiConfig config, ExampleValues examples)
{
    private const string Heading = "# Each case expects what the imported config does. Check that API Gateway answers the same.\n\n";

    public string Write()
    {
        var drafts = new CaseDrafts(api).DraftAll();
        var runner = new CaseRunner(config, TimeProvider.System);
        List<YamlMap> cases = [];
        foreach (var (draft, testCase) in drafts.Zip(Parse(drafts)))
        {
            var decision = runner.RunAsync(testCase).AsTask().GetAwaiter().GetResult();
            if (IsAboutItsRoute(draft, decision))
            {
                cases.Add(WithExpectation(draft, decision.Status, decision.Reason.Name));
            }
        }

        if (cases.Count == 0)
        {
            throw api.Declaration.Element.Error("no example request reaches a route of the API", "import without --cases");
        }

        return Heading + Format(cases);
    }

    // An example may match another route, fail a validation expression, or lack an answer for a function without identity sources.
    private static bool IsAboutItsRoute(CaseDraft draft, Decision decision) =>
        decision.Route == draft.Route?.Text && decision.Reason is not (Reason.MalformedToken or Reason.AuthorizerFailed);

    private static YamlMap WithExpectation(CaseDraft draft, int status, string? reason)
    {
        YamlMap testCase = [];
        foreach (var (key, value) in draft.Settings)
        {
            testCase.Add(key, value);
        }

        var expect = new YamlMap { { "status", new YamlLiteral($"{status}") }, { "reason", reason }, { "route", draft.Route?.Text } };
        testCase.Add("expect", expect);
        return testCase;
    }

    // The drafts go through the case reader, so that they run exactly as `test` will run them.
    private List<TestCase> Parse(List<CaseDraft> drafts)
    {
        var text = Format(drafts.ConvertAll(draft => WithExpectation(draft, status: 200, reason: null)));
        var file = CaseReader.Load("cases.yaml", _ => null, _ => Encoding.UTF8.GetBytes(text));
        if (file.Errors.Count > 0)
        {
            throw api.Declaration.Element.Error($"the cases cannot be written: {file.Errors[0].What}", "import without --cases");
        }

        return file.Cases;
    }

    private string Format(List<YamlMap> cases)
    {
        YamlMap environment = [];
        foreach (var variable in examples.Variables.Where(variable => !examples.IsUnusedOffline(variable)))
        {
            environment.Add(variable, examples[variable]);
        }

        var file = new YamlMap
        {
            { "version", new YamlLiteral("1") },
            { "env", environment },
            { "cases", new YamlList(cases) },
        };
        return new YamlWriter(api.Values).Write(file, api.Declaration.Element.Position);
    }
}
