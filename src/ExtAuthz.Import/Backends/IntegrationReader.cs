using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Unsupported;

namespace ExtAuthz.Import.Backends;

/// <summary>Gives each route its backend, with the path and headers that its integration sends.</summary>
internal sealed class IntegrationReader(ApiDeclaration api, StageSet stages, BackendSet backends)
{
    public void Read(Route route, Integration integration)
    {
        if (TryKeep(route, integration) is { } kept)
        {
            route.BackendName = kept.Name;
            return;
        }

        UnsupportedSettings.AddNotes(integration.Settings);
        integration.Settings["Responses"]?.AddNote(UnsupportedSettings.ResponseMappingsNote);
        var mappings = new ParameterMappings(route, integration);
        CheckRequestTemplates(integration);

        var backend = ChooseBackend(route, integration, mappings);
        backend.TimeoutMs = Math.Max(backend.TimeoutMs, ReadTimeout(integration));
        route.BackendName = backend.Name;
    }

    /// <summary>Handles the routes that have no integration in the file.</summary>
    public void Complete(RouteSet routes)
    {
        // An HTTP API skips such a route. If it is open, keeping it would take requests away from a wider, protected route.
        var mustDropOpenRoutes = api.Kind == ApiKind.Http && routes.All.Any(IsProtectedWildcard);
        foreach (var route in routes.All.Where(route => route.BackendName is null).ToList())
        {
            if (mustDropOpenRoutes && route.Access.IsOpen)
            {
                var note = $"{SafeText.Quote(route.Key.Text)} is left out: it has no integration, so API Gateway skips it";
                api.Report.AddNote(route.Position, note);
                routes.Remove(route);
                continue;
            }

            var backend = api.Kind == ApiKind.WebSocket ? WebSocketServer(route) : FallbackBackend(route);
            route.BackendName = backend.Name;
        }
    }

    private static bool IsProtectedWildcard(Route route)
    {
        var isWildcard = route.Key.Method == RouteKey.AnyMethod || route.Key.Text.Contains('{');
        return isWildcard && route.BackendName is not null && !route.Access.IsOpen;
    }

    private static int ReadTimeout(Integration integration) =>
        integration.TimeoutMs is { } milliseconds and not Integration.RestDefaultTimeoutMs ? milliseconds : HttpBackend.DefaultTimeoutMs;

    private static void CheckRequestTemplates(Integration integration)
    {
        foreach (var template in integration.RequestTemplates)
        {
            var readsIdentity = template.Value is { IsScalar: true } body && MappingExpressions.ReadsIdentity(body.Text);
            if (readsIdentity && integration.IsHttp)
            {
                throw template.Key.Error(
                    "this mapping template tells the backend who the caller is, and without it a client could forge that identity",
                    "send the identity in a header mapping");
            }

            if (readsIdentity)
            {
                template.Key.AddNote(
                    "a mapping template that reads the caller's identity is left out: the new backend must apply its checks itself");
            }
            else if (!integration.IsMock)
            {
                template.Key.AddNote("mapping templates are left out: the backend gets the request as the client sent it");
            }
        }
    }

    /// <summary>Null if the route needs an HTTP backend.</summary>
    private KeptBackend? TryKeep(Route route, Integration integration)
    {
        if (!api.Values.KeepsFunctions || api.Kind == ApiKind.WebSocket || integration.IsHttp)
        {
            return null;
        }

        if (!integration.IsMock)
        {
            return new FunctionIntegrationReader(api, stages, backends).TryRead(route, integration);
        }

        KeptBackend? mock = null;
        api.Report.NoteErrors(
            "a mock cannot be kept, so its route needs a URL",
            () => mock = backends.GetOrAddKept($"{route.Key} mock", MockIntegrationReader.Read(integration)));
        return mock;
    }

    private HttpBackend ChooseBackend(Route route, Integration integration, ParameterMappings mappings)
    {
        if (api.Kind == ApiKind.WebSocket)
        {
            return WebSocketServer(route);
        }

        if (integration.IsHttp)
        {
            return new HttpIntegrationReader(api.Values, stages, backends).Read(route, integration, mappings);
        }

        return ReadAwsIntegration(route, integration, mappings);
    }

    private HttpBackend WebSocketServer(Route route) =>
        backends.GetOrAddReplacement("socket", "sockets", "takes the WebSocket connections", route.Position);

    private HttpBackend FallbackBackend(Route route) =>
        backends.GetOrAddReplacement("fallback", "backend", "serves the routes that name no integration", route.Position);

    private HttpBackend ReadAwsIntegration(Route route, Integration integration, ParameterMappings mappings)
    {
        var backendPath = mappings.BuildBackendPath(uriPath: null);
        if (mappings.Unsupported is { } unsupported)
        {
            unsupported.Setting.AddNote("the new backend gets the path and query as the client sent them, without their mappings");
        }
        else
        {
            route.BackendPath = backendPath;
        }

        integration.CallerCredentials?.AddNote(
            "the backend was called with the caller's own credentials: the new one must check what AWS checked");
        var position = integration.Settings.Position;
        var uri = integration.Uri is null ? "" : stages.SubstituteVariables(integration.Uri);
        var service = api.Values.Display(integration.ServiceName(uri));
        var isProxyFunction = service == Integration.LambdaService && integration is { Type: "AWS_PROXY", StartsStateMachine: false };
        backends.ReplacesFunctionOrMock |= isProxyFunction || integration.IsMock;
        if (service != Integration.LambdaService)
        {
            return backends.GetOrAddReplacement(
                $"service {service}", service, $"replaces the {SafeText.Quote(service)} integrations", position);
        }

        var arn = LambdaArns.FromUri(uri, api.Values);
        var function = LambdaArns.FunctionName(arn, api.Values);
        return backends.GetOrAddReplacement($"function {arn}", function, $"replaces the function {SafeText.Quote(function)}", position);
    }
}
