using ExtAuthz.Import.Model;
using ExtAuthz.Import.Sam;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Finds the APIs of a CloudFormation or SAM template, and reads the chosen one.</summary>
internal sealed class TemplateFile(Element root)
{
    private readonly Stack _stack = new(root);

    public Api Read(string? wanted)
    {
        var (resource, kind) = Choose([.. Candidates().DistinctBy(candidate => candidate.Resource.Id)], wanted);
        var api = new Api(resource.Id, kind, resource.Key);
        if (!resource.IsCreated)
        {
            throw resource.Key.Error($"the condition of {SafeText.Quote(resource.Id)} is false", "change its parameters with --set");
        }

        if (resource.Type.Length == 0)
        {
            resource.Key.Note("the API is declared in another stack: copy its stages, resource policy and other routes from there");
        }

        var (rest, v2) = (new RestResources(_stack, api), new V2Resources(_stack, api));
        rest.ReadStages();
        v2.ReadStages(resource.Properties);
        if (resource.Type.StartsWith("AWS::Serverless::", StringComparison.Ordinal))
        {
            new SamApi(_stack, api, resource).Read();
        }
        else
        {
            ApiProperties.Read(api, resource.Properties);
        }

        rest.ReadMethods();
        v2.ReadRoutes(resource.Properties, isDeclared: resource.Type.Length > 0);
        new PlanResources(_stack, api).Read();
        Surroundings.Read(_stack, api);
        return api;
    }

    private static string? Title(Resource resource) => resource.Properties["Name"] is { Node: ScalarNode } name ? name.Text : null;

    private IEnumerable<(Resource Resource, ApiKind Kind)> Candidates()
    {
        string[] types = ["AWS::ApiGateway::RestApi", "AWS::ApiGatewayV2::Api", SamApi.Rest, SamApi.Http, SamApi.WebSocket];
        foreach (var resource in _stack.Declared(types).Where(resource => !Stack.IsRuledOut(resource)))
        {
            yield return (resource, resource.Type switch
            {
                "AWS::ApiGateway::RestApi" or SamApi.Rest => ApiKind.Rest,
                SamApi.WebSocket => ApiKind.WebSocket,
                _ => resource.Properties["ProtocolType"]?.Known.ToUpperInvariant() == "WEBSOCKET" ? ApiKind.WebSocket : ApiKind.Http,
            });
        }

        foreach (var implied in SamEvent.All(_stack).Where(found => found.ApiName is SamEvent.ImplicitRest or SamEvent.ImplicitHttp))
        {
            yield return implied.ApiName == SamEvent.ImplicitRest
                ? (Undeclared(implied.ApiName, SamApi.Rest, implied.Key), ApiKind.Rest)
                : (Undeclared(implied.ApiName, SamApi.Http, implied.Key), ApiKind.Http);
        }

        foreach (var route in _stack.Declared(RestResources.Method, V2Resources.Route).Where(route => !Stack.IsRuledOut(route)))
        {
            var owner = route.Properties.Required(route.Type == V2Resources.Route ? "ApiId" : "RestApiId");
            if (!types.Any(type => _stack.Find(owner.Resource, type) is not null))
            {
                yield return (Undeclared(Stack.NameOf(owner), "", owner), route.Type == RestResources.Method ? ApiKind.Rest
                    : route.Properties["RouteKey"]?.Text is { } key && key != RouteKeys.Default && !key.Contains(' ') ? ApiKind.WebSocket
                    : ApiKind.Http);
            }
        }
    }

    private Resource Undeclared(string name, string type, Element at) => new(name, type, at, root.Source.Empty(at.Position, name));

    private (Resource Resource, ApiKind Kind) Choose(List<(Resource Resource, ApiKind Kind)> apis, string? wanted)
    {
        var chosen = apis.FindAll(api => wanted is null || api.Resource.Id == wanted) is [_, ..] exact ? exact
            : apis.FindAll(api => Values.Names.WithoutHash(api.Resource.Id) == wanted || Title(api.Resource) == wanted);
        var listed = string.Join(", ", apis.Take(20).Select(api => $"{SafeText.Quote(api.Resource.Id)} ({Api.Describe(api.Kind)})"));
        return (apis, chosen) switch
        {
            (_, [var only]) => only,
            ([], _) => throw root.Error("the template creates no API", "import the template, or the nested stack, that does, and check its conditions"),
            (_, []) => throw root.Error($"the template has no API {SafeText.Quote(wanted!)}", $"give --api one of {listed}"),
            _ => throw root.Error($"the template has {apis.Count} APIs: {listed}", "choose one with --api NAME"),
        };
    }
}
