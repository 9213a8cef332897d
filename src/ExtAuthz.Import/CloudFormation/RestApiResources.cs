using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Unsupported;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Reads the <c>AWS::ApiGateway</c> stages and methods of an API.</summary>
internal sealed class RestApiResources(Stack stack, Api api)
{
    private static readonly string[] MethodKeys =
    [
        .. RouteAccessReader.Keys, "RestApiId", "ResourceId", "HttpMethod", "Integration", "MethodResponses", "RequestModels",
        "RequestParameters", "RequestValidatorId",
    ];

    public void ReadStages()
    {
        foreach (var resource in stack.BelongingTo(api.Name, "RestApiId", ResourceTypes.RestDeployment, ResourceTypes.RestStage))
        {
            var properties = resource.Properties;
            if (properties["StageName"]?.Text is { Length: > 0 } name)
            {
                api.Stages.Read(name, properties["StageDescription"] ?? properties);
            }
        }
    }

    public void ReadMethods()
    {
        foreach (var method in stack.BelongingTo(api.Name, "RestApiId", ResourceTypes.RestMethod))
        {
            api.Report.CatchErrors(() => ReadMethod(method));
        }
    }

    private void ReadMethod(Resource method)
    {
        var properties = method.Properties.RejectUnknownKeys(MethodKeys);
        UnsupportedSettings.AddNotes(properties);
        var httpMethod = properties.Required("HttpMethod").KnownText;
        var path = PathOf(properties.Required("ResourceId"), depth: 0);
        var access = new RouteAccessReader(stack, api).Read(properties);
        var integration = properties["Integration"] is { } settings ? new Integration(settings) : null;
        api.AddRoute(RouteKey.Of(httpMethod, path).WithoutTrailingSlash(), method.Key, access, integration);
    }

    private string PathOf(Element reference, int depth)
    {
        // `RootResourceId` resolves to the API itself.
        if (reference.ResourceId == api.Name)
        {
            return "";
        }

        if (stack.Find(reference.ResourceId, ResourceTypes.RestResource) is not { } resource)
        {
            return PathOfExternalResource(reference);
        }

        if (depth >= Document.MaxDepth)
        {
            throw reference.Error(
                $"the resource's parents form a cycle, or number more than {Document.MaxDepth}",
                "make them end at the API's root");
        }

        var parentPath = PathOf(resource.Properties.Required("ParentId"), depth + 1);
        return $"{parentPath}/{resource.Properties.Required("PathPart").KnownText}";
    }

    // The template has only the id of another stack's resource. The user supplies the path in place of that id.
    private string PathOfExternalResource(Element reference)
    {
        var path = api.Values.SubstituteGiven(reference.Text);
        if (path.StartsWith('/'))
        {
            return path.TrimEnd('/');
        }

        var fix = reference.FirstUnknown is { } unknown
            ? $"give {unknown.SetHint}, with the path as the value"
            : "write the path in place of its id";
        throw reference.Error($"the path of the resource {SafeText.Quote(Stack.TargetOf(reference))} is not in the template", fix);
    }
}
