using System.Globalization;
using System.Text.RegularExpressions;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Backends;

/// <summary>An entry of <c>integrations</c>.</summary>
internal sealed class Backend(string name, string url, Position position)
{
    public string Name => name;

    public string Url { get; set; } = url;

    public Position Position => position;

    /// <summary>The longest of its routes' timeouts, in milliseconds.</summary>
    public int Timeout { get; set; }
}

/// <summary>
/// One integration for each backend. Where Envoy cannot call it as API Gateway did, the user is asked for a URL in its place.
/// </summary>
internal sealed partial class BackendSet(Api api)
{
    public const int UsualTimeout = 30_000;

    private readonly OrderedDictionary<string, Backend> _backends = [];
    private readonly Names _names = new('-');

    public IEnumerable<Backend> All => _backends.Values;

    public void Connect(Route route, Integration? integration)
    {
        if (integration is null)
        {
            return;
        }

        Leftovers.List(integration.Settings);
        integration.Settings["Responses"]?.Note(Leftovers.ResponseMappings);
        var mappings = new ParameterMappings(route, integration);
        var isHttp = integration.Type is "HTTP" or "HTTP_PROXY";
        NoteTemplates(integration, isHttp);
        route.Backend = api.Kind == ApiKind.WebSocket ? WebSocketServer(route.Position)
            : isHttp ? Http(route, integration, mappings)
            : OnAws(route, integration, mappings);
        var timeout = integration.Settings["TimeoutInMillis"]?.Number;
        route.Backend.Timeout = Math.Max(
            route.Backend.Timeout,
            int.TryParse(timeout, CultureInfo.InvariantCulture, out var milliseconds) && milliseconds != 29_000
                ? milliseconds
                : UsualTimeout);
    }

    /// <summary>Gives a backend to the routes whose file names none.</summary>
    public void Finish()
    {
        // An HTTP API passes over such a route. Kept, an open one would take requests from a wider route that is protected.
        var wouldOpen = api.Kind == ApiKind.Http && api.Routes.Values.Any(route => route is { Backend: not null, Access.IsOpen: false }
            && (route.Method == "ANY" || route.Key.Contains('{')));
        foreach (var route in api.Routes.Values.Where(route => route.Backend is null).ToList())
        {
            if (wouldOpen && route.Access.IsOpen)
            {
                api.Report.Note(
                    route.Position,
                    $"{SafeText.Quote(route.Key)} is left out: it has no integration, so API Gateway passes over it");
                api.Routes.Remove(route.Key);
                continue;
            }

            route.Backend = api.Kind == ApiKind.WebSocket ? WebSocketServer(route.Position)
                : StandIn("", "backend", "serves the routes that name no integration", route.Position);
        }
    }

    private static void NoteTemplates(Integration integration, bool isHttp)
    {
        foreach (var template in integration.Templates)
        {
            if (template.Value is { Node: ScalarNode } text && ParameterMappings.ReadsIdentity(text.Text))
            {
                template.Key.Note(isHttp
                    ? throw template.Key.Error(
                        "this mapping template tells the backend who the caller is, and without it a client could say so itself",
                        "send the identity in a header mapping")
                    : "a mapping template that reads the caller's identity is left out: the new backend must apply its checks itself");
            }
            else if (integration.Type != "MOCK")
            {
                template.Key.Note("mapping templates are left out: the backend gets the request as the client sent it");
            }
        }
    }

    private Backend WebSocketServer(Position at) => StandIn("socket", "sockets", "takes the WebSocket connections", at);

    private Backend OnAws(Route route, Integration integration, ParameterMappings mappings)
    {
        if (mappings.Path(null) is { } path && mappings.Obstacle is null)
        {
            route.BackendPath = path;
        }

        mappings.Obstacle?.At.Note("the new backend gets the path and query as the client sent them, without their mappings");
        if (integration.Settings["Credentials"] is { Node: ScalarNode { Text: "arn:aws:iam::*:user/*" } } credentials)
        {
            credentials.Note("the backend was called with the caller's own credentials: the new one must check what AWS checked");
        }

        var at = integration.Settings.Position;
        var uri = integration.Uri is null ? "" : api.Stages.Fill(integration.Uri);
        var service = integration.Type == "MOCK" ? "mock"
            : integration.Action?.Text.Split('-')[0]
                ?? (uri.Split(':') is ["arn", _, "apigateway", _, var name, ..] ? name.Split('.')[^1] : "lambda");
        if (service != "lambda")
        {
            service = api.Values.Show(service);
            return StandIn($"service {service}", service, $"replaces the {SafeText.Quote(service)} integrations", at);
        }

        var arn = Functions.Arn(uri, api.Values);
        var function = Functions.Name(arn, api.Values);
        return StandIn($"function {arn}", function, $"replaces the function {SafeText.Quote(function)}", at);
    }

    private Backend Http(Route route, Integration integration, ParameterMappings mappings)
    {
        var uri = integration.Uri ?? integration.Settings.Required("Uri");
        var text = api.Stages.Fill(uri);
        var url = Url().Match(text);
        var isPrivate = !url.Success || (api.Values.Whole(text) is not null && integration.Settings["ConnectionType"]?.Text == "VPC_LINK");
        var origin = isPrivate ? text : url.Groups["origin"].Value;
        var host = api.Values.Show(isPrivate ? PrivateName(text) : HostName().Match(origin).Groups[1].Value);
        var path = isPrivate || api.Values.Whole(text) is not null ? null : url.Groups["path"].Value;
        var backendPath = mappings.Path(route.Path is null ? null : path);
        if (Obstacle(route, integration, mappings, url) is var (where, obstacle))
        {
            where.Note($"Envoy cannot {obstacle}, so the route goes to an adapter that you name, and not straight to its backend");
            return StandIn(
                $"adapter {origin}",
                $"{host} adapter",
                $"adapts requests for {SafeText.Quote(api.Values.Show(origin))}",
                uri.Position);
        }

        route.BackendPath = backendPath == route.OwnPath ? null : backendPath;
        if (integration.Type == "HTTP")
        {
            uri.Note("an `HTTP` integration became a proxy: the backend now gets all of the client's headers and query");
        }

        if (path is null && backendPath is null)
        {
            uri.Note("the backend gets the request's path, without the stage, after the path of the URL that you give");
        }

        var basePath = route.Path is null && backendPath is null ? path?.TrimEnd('/') : null;
        return isPrivate ? StandIn($"private {text}", host, $"the private integration {SafeText.Quote(host)} leads to", uri.Position)
            : Get(origin + basePath, host, _ => origin + basePath, uri.Position);
    }

    // Going on without any of these could let a client do at the backend what it could not before.
    private static (Element At, string What)? Obstacle(Route route, Integration integration, ParameterMappings mappings, Match url) =>
        integration.Method is { } method && method.Text.ToUpperInvariant() is not "ANY" and var verb && verb != route.Method
            ? (method, "change the method")
        : integration.Type == "HTTP" && integration.Templates is [var template, ..] ? (template.Key, "run a mapping template")
        : url.Groups["query"].Success ? (integration.Uri!, "set the query")
        : url.Groups["origin"].Value.Contains('{') ? (integration.Uri!, "choose the host by the request")
        : mappings.Obstacle;

    private string PrivateName(string arn) => api.Values.First(arn)?.Stem ?? arn.Split('/').ElementAtOrDefault(2) ?? "private";

    private Backend StandIn(string key, string stem, string purpose, Position at) =>
        Get(key, stem, name => api.Values.Text($"{name} Url", $"the URL of the service that {purpose}"), at);

    private Backend Get(string key, string stem, Func<string, string> url, Position at)
    {
        if (!_backends.TryGetValue(key, out var backend))
        {
            var name = _names.Take(Names.Key(stem));
            backend = _backends[key] = new Backend(name, url(name), at);
        }

        return backend;
    }

    [GeneratedRegex(
        $@"\A(?<origin>(?:https?://|(?={DeploymentValues.MarkPattern}))[^/?]+)(?<path>[^?]*)(?<query>\?.+)?\??\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    [GeneratedRegex(@"\A(?:.*://)?(?:.*@)?(?:www\.|api\.(?=.*\.))?([0-9.]+(?=:|\z)|[^.:]*)")]
    private static partial Regex HostName();
}
