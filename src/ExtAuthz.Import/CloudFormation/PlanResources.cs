using ExtAuthz.Import.Limits;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>The usage plans that cover an API, and the keys in them.</summary>
internal sealed class PlanResources(Stack stack, Api api)
{
    public void Read()
    {
        foreach (var plan in stack.Possible("AWS::ApiGateway::UsagePlan"))
        {
            api.Report.Try(() => ReadPlan(plan));
        }

        foreach (var link in stack.Possible("AWS::ApiGateway::UsagePlanKey"))
        {
            api.Report.Try(() => ReadKey(link));
        }
    }

    private void ReadPlan(Resource plan)
    {
        var covered = plan.Properties["ApiStages"]?.Items.FindAll(entry => Stack.NameOf(entry.Required("ApiId")) == api.Name) ?? [];
        if (covered.Count == 0 || !plan.IsCreated)
        {
            return;
        }

        var throttles = new Throttles();
        foreach (var method in covered.SelectMany(entry => entry["Throttle"]?.Members ?? []))
        {
            var slash = method.Name.LastIndexOf('/');
            throttles.AddMethod(method.Name[(slash + 1)..], method.Name[..Math.Max(slash, 0)], method.Value);
        }

        var all = api.Stages.All.Select(stage => stage.Name).ToList();
        var stages = covered.Select(entry => StageName(entry.Required("Stage"), all)).Intersect(all).ToList();
        if (stages.Count > 0 || all.Count == 0)
        {
            api.Plans.AddPlan(plan.Id, plan.Properties, stages.Count == all.Count ? null : stages, throttles);
        }
        else
        {
            plan.Key.Note("a usage plan that covers none of the imported stages is left out, with its keys");
        }
    }

    // SAM makes one stage for its API, under a logical id that the template does not declare.
    private string StageName(Element stage, List<string> all) =>
        stage.Resource?.StartsWith(api.Name, StringComparison.Ordinal) == true && all is [var only] ? only : stage.Text;

    private void ReadKey(Resource link)
    {
        var (planId, keyId) = (Stack.NameOf(link.Properties.Required("UsagePlanId")), Stack.NameOf(link.Properties.Required("KeyId")));
        if (api.Plans.Has(planId) && link.IsCreated)
        {
            // CloudFormation makes a key disabled unless it says otherwise. One from elsewhere counts once the user gives its value.
            var key = stack.Find(keyId, "AWS::ApiGateway::ApiKey")?.Properties;
            api.Plans.AddKey(keyId, planId, key?["Value"]?.Text, key is null || key["Enabled"]?.Flag == true, key ?? link.Key);
        }
    }
}
