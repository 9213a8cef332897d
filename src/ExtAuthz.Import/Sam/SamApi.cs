using ExtAuthz.Import.CloudFormation;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Sam;

/// <summary>A SAM API. As SAM does, it adds events and <c>Auth</c> to the OpenAPI document, which may be empty.</summary>
internal sealed class SamApi(Stack stack, Api api, Resource resource)
{
    public const string Rest = "AWS::Serverless::Api";
    public const string Http = "AWS::Serverless::HttpApi";
    public const string WebSocket = "AWS::Serverless::WebSocketApi";

    private readonly Element _properties = Globals.Under(stack, resource);

    public void Read()
    {
        var stage = _properties["StageName"]?.Text
            ?? api.Kind switch { ApiKind.Rest => "Prod", ApiKind.Http => RouteKeys.Default, _ => "default" };
        api.Stages.Read(stage, _properties);
        if (api.Kind == ApiKind.WebSocket)
        {
            ReadWebSocket();
        }
        else
        {
            ReadRoutes(stage);
        }

        ApiProperties.ReadShared(api, _properties);
        _properties["Domain"]?.Note(Surroundings.DomainNote);
        Networks.ReadDomain(api, _properties["Domain"]);
        if (_properties["Cors"] is { } cors)
        {
            api.Cors.ReadRest(cors);
        }
    }

    private void ReadRoutes(string stage)
    {
        var body = ApiProperties.Body(api, _properties["DefinitionBody"], _properties["DefinitionUri"]);
        var document = new OpenApiReader(api, body ?? api.Source.Empty(resource.Key.Position, resource.Id));
        var auth = new SamAuth(api, document.Schemes, _properties["Auth"] ?? api.Source.Empty(resource.Key.Position, "Auth"), stage);

        // SAM leaves a document alone that it does not hold, and a REST API's unless it is told to merge.
        var eventsCount = body is null
            || (_properties["DefinitionBody"] is not null && (api.Kind == ApiKind.Http || _properties["MergeDefinitions"]?.Flag == true));
        foreach (var found in SamEvent.All(stack).Where(found => found.ApiName == api.Name && found.Owner.IsCreated))
        {
            api.Report.Try(() => ReadEvent(found, document, auth, eventsCount, isOnlySource: body is null));
        }

        foreach (var operation in document.Operations.Values)
        {
            api.Report.Try(() => auth.ApplyDefaults(operation));
        }

        document.AddRoutes();
        auth.ReadPlan();
    }

    private void ReadEvent(SamEvent found, OpenApiReader document, SamAuth auth, bool counts, bool isOnlySource)
    {
        found.CheckKeys();
        var key = found.RouteKey;
        var operation = isOnlySource ? null : document.Operations.GetValueOrDefault(key);
        if (operation is null && !counts)
        {
            found.Key.Note(
                $"the event for {SafeText.Quote(key)} is left out: the API's OpenAPI document lacks it, and SAM adds no route to that");
            return;
        }

        operation ??= document.Add(key, found.Key);
        if (operation.Integration is null || (counts && api.Kind == ApiKind.Rest))
        {
            operation.Integration = found.Integration;
        }

        if (found.Auth is { } eventAuth)
        {
            auth.ApplyEvent(operation, eventAuth, counts || eventAuth["OverrideApiAuth"]?.Flag == true);
        }

        foreach (var stage in api.Stages.All)
        {
            stage.Throttles.AddRoute(key, found.Properties["RouteSettings"]);
        }
    }

    private void ReadWebSocket()
    {
        var auth = _properties["Auth"]?.Only("AuthType", "AuthArn", "IdentitySource", "InvokeRole", "Name");
        var authorizer = auth?.Required("AuthType").Known.ToUpperInvariant() switch
        {
            null or "NONE" => null,
            "AWS_IAM" => api.Authorizers.Iam(auth),
            "CUSTOM" => api.Authorizers.Get("connect", "connect", auth, name =>
                new FunctionAuthorizer(auth.Required("AuthArn"), IdentitySources.Read(auth["IdentitySource"])).For(api, name)),
            _ => throw auth.Error("unknown `AuthType`", "use NONE, AWS_IAM or CUSTOM"),
        };
        var routes = _properties.Required("Routes").Members.ToList();
        routes.FindAll(route => route.Name != RouteKeys.Connect).ForEach(route => V2Resources.NoteMessageRoute(route.Key));
        api.Add(
            RouteKeys.Connect,
            resource.Key,
            new Access(authorizer, [], routes.Exists(route => route.Mapping["ApiKeyRequired"]?.Flag == true)),
            null);
    }
}
