using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>The <c>AWS::ApiGateway</c> resources that point at an API.</summary>
internal sealed class RestResources(Stack stack, Api api)
{
    public const string Method = "AWS::ApiGateway::Method";

    private static readonly string[] MethodKeys =
    [
        .. RouteAccess.Keys, "RestApiId", "ResourceId", "HttpMethod", "Integration", "MethodResponses", "RequestModels",
        "RequestParameters", "RequestValidatorId",
    ];

    public void ReadStages()
    {
        foreach (var resource in stack.Of(api.Name, "RestApiId", "AWS::ApiGateway::Deployment", "AWS::ApiGateway::Stage"))
        {
            var settings = resource.Properties;
            if (settings["StageName"]?.Text is { Length: > 0 } name)
            {
                api.Stages.Read(name, settings["StageDescription"] ?? settings);
            }
        }
    }

    public void ReadMethods()
    {
        foreach (var method in stack.Of(api.Name, "RestApiId", Method))
        {
            api.Report.Try(() =>
            {
                var settings = method.Properties.Only(MethodKeys);
                Leftovers.List(settings);
                api.Add(
                    RouteKeys.Of(settings.Required("HttpMethod").Known, PathOf(settings.Required("ResourceId"), depth: 0)),
                    method.Key,
                    RouteAccess.Read(stack, api, settings),
                    settings["Integration"] is { } integration ? new Integration(integration) : null);
            });
        }
    }

    private string PathOf(Element id, int depth)
    {
        if (stack.Find(id.Resource, "AWS::ApiGateway::Resource") is { } resource)
        {
            return depth < Document.MaxDepth
                ? $"{PathOf(resource.Properties.Required("ParentId"), depth + 1)}/{resource.Properties.Required("PathPart").Known}"
                : throw id.Error(
                    $"the resource's parents form a cycle, or number more than {Document.MaxDepth}",
                    "make them end at the API's root");
        }

        // A resource of another stack is known only by its id, in place of which the user gives its path.
        return id.Resource == api.Name ? ""
            : api.Values.Fill(id.Text) is ['/', ..] path ? path.TrimEnd('/')
            : throw id.Error(
                $"the path of the resource {SafeText.Quote(Stack.NameOf(id))} is not in the template",
                api.Values.First(id.Text) is { } unknown
                    ? $"give {unknown.SetHint}, with the path as the value"
                    : "write the path in place of its id");
    }
}
