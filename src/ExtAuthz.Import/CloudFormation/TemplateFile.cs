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
        foreach (var resource in _stack.Possible(types))
        {
            yield return (resource, resource.Type switch
            {
                "AWS::ApiGateway::RestApi" or SamApi.Rest => ApiKind.Rest,
                SamApi.WebSocket => ApiKind.WebSocket,
                _ => resource.Properties["ProtocolType"]?.Known.ToUpperInvariant() == "WEBSOCKET" ? ApiKind.WebSocket : ApiKind.Http,
            });
        }

        foreach (var found in SamEvent.All(_stack))
        {
            var (type, kind, implied) = found.IsRest
                ? (SamApi.Rest, ApiKind.Rest, SamEvent.ImplicitRest)
                : (SamApi.Http, ApiKind.Http, SamEvent.ImplicitHttp);
            if (_stack.Find(found.ApiName, type) is null)
            {
                yield return found.ApiName == implied
                    ? (Undeclared(implied, type, found.Key), kind)
                    : throw found.Key.Error($"{SafeText.Quote(found.ApiName)} is not an {type} of this template", "name one that is");
            }
        }

        foreach (var route in _stack.Possible(RestResources.Method, V2Resources.Route))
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
            ([], _) => throw root.Error(
                "the template creates no API",
                "import the template, or the nested stack, that does, and check its conditions"),
            (_, []) => throw root.Error($"the template has no API {SafeText.Quote(wanted!)}", $"give --api one of {listed}"),
            _ => throw root.Error($"the template has {apis.Count} APIs: {listed}", "choose one with --api NAME"),
        };
    }
}
