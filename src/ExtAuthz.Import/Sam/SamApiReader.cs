using ExtAuthz.Import.Apis;
using ExtAuthz.Import.CloudFormation;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Stages;

namespace ExtAuthz.Import.Sam;

/// <summary>Reads a SAM API. Like SAM, it adds the events and <c>Auth</c> to the OpenAPI document, which may be empty.</summary>
internal sealed class SamApiReader(Stack stack, Api api, Resource resource)
{
    private readonly Element _properties = SamGlobals.PropertiesOf(resource);

    private string DefaultStageName => api.Kind switch
    {
        ApiKind.Rest => "Prod",
        ApiKind.Http => Stage.DefaultName,
        ApiKind.WebSocket => "default",
    };

    private bool KeepsCorsMocks => api.Values.KeepsFunctions && api.Kind == ApiKind.Rest;

    public void Read()
    {
        _properties.RejectMisspellingsOf("Auth", "DefinitionBody", "DefinitionUri", "Domain");
        _properties.RejectMisplaced("Authorization", "Authorizers", "DefaultAuthorizer", "ApiKeyRequired", "ResourcePolicy");
        var stageName = _properties["StageName"]?.Text ?? DefaultStageName;
        api.Stages.Read(stageName, _properties);
        api.Stages.SamStageName = stageName;
        if (api.Kind == ApiKind.WebSocket)
        {
            SamWebSocketReader.Read(api, resource, _properties);
        }
        else
        {
            ReadRoutes(stageName);
        }

        ApiProperties.ReadCommonSettings(api, _properties);
        api.ReadLast(() => api.Responses.ReadAll(_properties, "GatewayResponses"));
        if (_properties["Domain"] is { } domain)
        {
            api.Network.ReadDomain(domain);
            api.ReadLast(() => SamDomain.Read(api, domain, stageName));
        }

        if (!KeepsCorsMocks && _properties["Cors"] is { } cors)
        {
            api.Cors.ReadSamCors(cors);
        }
    }

    private void ReadRoutes(string stageName)
    {
        var document = ApiProperties.LoadOpenApiDocument(_properties["DefinitionBody"], _properties["DefinitionUri"]);
        var openApi = new OpenApiReader(api, document ?? resource.Key.EmptyMapping(resource.Id));
        var auth = new SamAuth(api, openApi.Schemes, _properties["Auth"] ?? resource.Key.EmptyMapping("Auth"), stageName);
        var mode = ChooseEventMode(hasDocument: document is not null);
        foreach (var samEvent in SamEvent.FindAll(stack))
        {
            if (samEvent.ApiId == api.Name && samEvent.Owner.IsCreated())
            {
                api.Report.CatchErrors(() => ReadEvent(samEvent, openApi, auth, mode));
            }
        }

        if (KeepsCorsMocks && _properties["Cors"] is { } cors)
        {
            new SamCorsMocks(cors).AddTo(openApi);
        }

        foreach (var operation in openApi.Operations.Values)
        {
            api.Report.CatchErrors(() => auth.ApplyDefaults(operation));
        }

        openApi.AddRoutes();
        auth.ReadUsagePlan();
    }

    // SAM edits only an inline document, and a REST API's only with `MergeDefinitions`.
    private EventMode ChooseEventMode(bool hasDocument)
    {
        if (!hasDocument)
        {
            return EventMode.Generate;
        }

        if (_properties["DefinitionBody"] is null)
        {
            return EventMode.Ignore;
        }

        return api.Kind == ApiKind.Http || _properties["MergeDefinitions"]?.IsTrue == true ? EventMode.Merge : EventMode.Ignore;
    }

    private void ReadEvent(SamEvent samEvent, OpenApiReader openApi, SamAuth auth, EventMode mode)
    {
        samEvent.RejectUnknownKeys();
        var key = api.Declaration.Normalize(samEvent.ReadRouteKey(), samEvent.Key);
        var isApplied = mode != EventMode.Ignore;

        // In a generated document, a second event for a route is a duplicate.
        var operation = mode == EventMode.Generate ? null : openApi.Operations.GetValueOrDefault(key);
        if (operation is null && !isApplied)
        {
            samEvent.Key.AddNote(
                $"the event for {SafeText.Quote(key.Text)} is left out: the API's OpenAPI document lacks it, and SAM does not add it");
            return;
        }

        operation ??= openApi.AddOperation(key, samEvent.Key);
        if (operation.Integration is null || (isApplied && api.Kind == ApiKind.Rest))
        {
            operation.Integration = samEvent.CreateIntegration();
        }

        if (samEvent.Auth is { } eventAuth)
        {
            auth.ApplyEventAuth(operation, eventAuth, isApplied || eventAuth["OverrideApiAuth"]?.IsTrue == true);
        }

        foreach (var stage in api.Stages.Selected)
        {
            stage.Throttles.AddForRoute(key.Text, samEvent.Properties["RouteSettings"]);
        }
    }

    /// <summary>What SAM does with the events of an API.</summary>
    private enum EventMode
    {
        /// <summary>It generates the OpenAPI document from them.</summary>
        Generate,

        /// <summary>It adds them to the API's own document.</summary>
        Merge,

        /// <summary>It deploys the API's own document unchanged.</summary>
        Ignore,
    }
}
