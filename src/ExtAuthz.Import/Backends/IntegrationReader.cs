using System.Globalization;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Unsupported;

namespace ExtAuthz.Import.Backends;

/// <summary>Gives each route its backend, with the path and headers that its integration sends.</summary>
internal sealed class IntegrationReader(ApiDeclaration api, StageSet stages, BackendSet backends)
{
    private const int RestDefaultTimeoutMs = 29_000;

    public void Read(Route route, Integration integration)
    {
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

    private static int ReadTimeout(Integration integration)
    {
        var text = integration.Settings["TimeoutInMillis"]?.NumberText;
        if (int.TryParse(text, CultureInfo.InvariantCulture, out var milliseconds) && milliseconds != RestDefaultTimeoutMs)
        {
            return milliseconds;
        }

        return Backend.DefaultTimeoutMs;
    }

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

    private Backend ChooseBackend(Route route, Integration integration, ParameterMappings mappings)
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

    private Backend WebSocketServer(Route route) =>
        backends.GetOrAddReplacement("socket", "sockets", "takes the WebSocket connections", route.Position);

    private Backend FallbackBackend(Route route) =>
        backends.GetOrAddReplacement("fallback", "backend", "serves the routes that name no integration", route.Position);

    private Backend ReadAwsIntegration(Route route, Integration integration, ParameterMappings mappings)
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

        if (integration.Settings["Credentials"] is { Node: ScalarNode { Text: "arn:aws:iam::*:user/*" } } credentials)
        {
            credentials.AddNote("the backend was called with the caller's own credentials: the new one must check what AWS checked");
        }

        var position = integration.Settings.Position;
        var uri = integration.Uri is null ? "" : stages.SubstituteVariables(integration.Uri);
        var service = api.Values.Display(ServiceName(integration, uri));
        if (service != "lambda")
        {
            return backends.GetOrAddReplacement(
                $"service {service}", service, $"replaces the {SafeText.Quote(service)} integrations", position);
        }

        var arn = LambdaArns.FromUri(uri, api.Values);
        var function = LambdaArns.FunctionName(arn, api.Values);
        return backends.GetOrAddReplacement($"function {arn}", function, $"replaces the function {SafeText.Quote(function)}", position);
    }

    private static string ServiceName(Integration integration, string uri)
    {
        if (integration.IsMock)
        {
            return "mock";
        }

        if (integration.Subtype is { } subtype)
        {
            return subtype.Text.Split('-')[0];
        }

        // arn:PARTITION:apigateway:REGION:[SUBDOMAIN.]SERVICE:…
        var fields = uri.Split(':');
        if (fields.Length >= 5 && fields[0] == "arn" && fields[2] == "apigateway")
        {
            return fields[4].Split('.')[^1];
        }

        return "lambda";
    }
}
