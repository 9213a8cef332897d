using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Stages;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Reads the usage plans that cover an API, and their keys.</summary>
internal sealed class UsagePlanResources(Stack stack, Api api)
{
    public void Read()
    {
        foreach (var plan in stack.PossiblyCreated(ResourceTypes.RestUsagePlan))
        {
            api.Report.CatchErrors(() => ReadPlan(plan));
        }

        foreach (var planKey in stack.PossiblyCreated(ResourceTypes.RestUsagePlanKey))
        {
            api.Report.CatchErrors(() => ReadPlanKey(planKey));
        }
    }

    private static Throttles ReadMethodThrottles(List<Element> apiStages)
    {
        var throttles = new Throttles();
        foreach (var setting in apiStages.SelectMany(apiStage => apiStage["Throttle"]?.Members ?? []))
        {
            // The key is `PATH/METHOD`.
            var lastSlash = setting.Name.LastIndexOf('/');
            var method = setting.Name[(lastSlash + 1)..];
            var path = setting.Name[..Math.Max(lastSlash, 0)];
            throttles.AddForMethod(method, path, setting.Value);
        }

        return throttles;
    }

    private void ReadPlan(Resource plan)
    {
        var allApiStages = plan.Properties["ApiStages"]?.Items ?? [];
        var apiStages = allApiStages.FindAll(apiStage => Stack.TargetOf(apiStage.Required("ApiId")) == api.Name);
        if (apiStages.Count == 0 || !plan.IsCreated())
        {
            return;
        }

        var throttles = ReadMethodThrottles(apiStages);
        var importedStages = api.Stages.Selected.Select(stage => stage.Name).ToList();
        var namedStages = apiStages.Select(apiStage => api.Stages.NameOf(apiStage.Required("Stage")));
        var coveredStages = namedStages.Intersect(importedStages).ToList();
        if (coveredStages.Count == 0 && importedStages.Count > 0)
        {
            plan.Key.AddNote("a usage plan that covers none of the imported stages is left out, with its keys");
            return;
        }

        var coversAllStages = coveredStages.Count == importedStages.Count;
        api.UsagePlans.AddPlan(plan.Id, plan.Properties, coversAllStages ? null : coveredStages, throttles);
    }

    private void ReadPlanKey(Resource planKey)
    {
        var planId = Stack.TargetOf(planKey.Properties.Required("UsagePlanId"));
        var keyId = Stack.TargetOf(planKey.Properties.Required("KeyId"));
        if (!api.UsagePlans.HasPlan(planId) || !planKey.IsCreated())
        {
            return;
        }

        if (stack.Find(keyId, ResourceTypes.RestApiKey)?.Properties is { } key)
        {
            // CloudFormation creates a key disabled by default.
            api.UsagePlans.AddKey(keyId, planId, key["Value"]?.Text, key["Enabled"]?.IsTrue == true, key);
        }
        else
        {
            // A key from another stack works once the user supplies its value.
            api.UsagePlans.AddKey(keyId, planId, value: null, isEnabled: true, planKey.Key);
        }
    }
}
