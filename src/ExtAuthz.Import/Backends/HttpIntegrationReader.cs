using System.Text.RegularExpressions;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Backends;

/// <summary>Reads an <c>HTTP</c> or <c>HTTP_PROXY</c> integration.</summary>
internal sealed partial class HttpIntegrationReader(DeploymentValues values, StageSet stages, BackendSet backends)
{
    public HttpBackend Read(Route route, Integration integration, ParameterMappings mappings)
    {
        var uri = integration.Uri ?? integration.Settings.Required("Uri");
        var target = ParseTarget(stages.SubstituteVariables(uri), integration);
        var backendPath = mappings.BuildBackendPath(route.Key.Path is null ? null : target.Path);
        if ((FindUnsupportedRewrite(route, integration, target) ?? mappings.Unsupported) is { } unsupported)
        {
            unsupported.Setting.AddNote(
                $"Envoy cannot {unsupported.Action}, so the route goes to an adapter that you supply, and not straight to its backend");
            var purpose = $"adapts requests for {SafeText.Quote(values.Display(target.Origin))}";
            return backends.GetOrAddReplacement($"adapter {target.Origin}", $"{target.Name} adapter", purpose, uri.Position);
        }

        route.BackendPath = backendPath == route.Key.PathTemplate ? null : backendPath;
        if (integration.Type == "HTTP")
        {
            uri.AddNote("an `HTTP` integration became a proxy: the backend now gets all of the client's headers and query");
        }

        if (target.Path is null && backendPath is null)
        {
            uri.AddNote("the backend gets the request's path, without the stage, after the path of the URL that you give");
        }

        if (target.IsPrivate)
        {
            var purpose = $"the private integration {SafeText.Quote(target.Name)} leads to";
            return backends.GetOrAddReplacement($"private {target.Origin}", target.Name, purpose, uri.Position);
        }

        // `$default` appends the request's path to the URI's.
        var appendsRequestPath = route.Key.Path is null && backendPath is null;
        var basePath = appendsRequestPath ? target.Path?.TrimEnd('/') : null;
        return backends.GetOrAdd(target.Origin + basePath, target.Name, uri.Position);
    }

    // Dropping any of these rewrites could let a client send the backend a request that it could not send before.
    private static UnsupportedRewrite? FindUnsupportedRewrite(Route route, Integration integration, HttpTarget target)
    {
        if (integration.Method is { } method)
        {
            var backendMethod = method.Text.ToUpperInvariant();
            if (backendMethod != RouteKey.AnyMethod && backendMethod != route.Key.Method)
            {
                return new UnsupportedRewrite(method, "change the method");
            }
        }

        if (integration.Type == "HTTP" && integration.RequestTemplates.FirstOrDefault() is { } template)
        {
            return new UnsupportedRewrite(template.Key, "run a mapping template");
        }

        if (target.HasQuery)
        {
            return new UnsupportedRewrite(integration.Uri!, "set the query");
        }

        if (!target.IsPrivate && target.Origin.Contains('{'))
        {
            return new UnsupportedRewrite(integration.Uri!, "choose the host from the request");
        }

        return null;
    }

    private HttpTarget ParseTarget(string uri, Integration integration)
    {
        var url = Url().Match(uri);
        var isWhollyUnknown = values.AsUnknown(uri) is not null;
        if (!url.Success || (isWhollyUnknown && integration.Settings["ConnectionType"]?.Text == "VPC_LINK"))
        {
            // A load balancer's ARN has its name in the third segment.
            var privateName = values.FirstUnknownIn(uri)?.NameStem ?? uri.Split('/').ElementAtOrDefault(2) ?? "private";
            return new HttpTarget(uri, values.Display(privateName)) { IsPrivate = true };
        }

        var origin = url.Groups["origin"].Value;
        var name = HostName().Match(origin).Groups["name"].Value;
        return new HttpTarget(origin, values.Display(name))
        {
            Path = isWhollyUnknown ? null : url.Groups["path"].Value,
            HasQuery = url.Groups["query"].Success,
        };
    }

    [GeneratedRegex(
        $@"\A(?<origin>(?:https?://|(?={DeploymentValues.MarkerPattern}))[^/?]+)(?<path>[^?]*)(?<query>\?.+)?\??\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    // An IPv4 address, or the first label after `www.` or `api.`.
    [GeneratedRegex(@"\A(?:.*://)?(?:.*@)?(?:www\.|api\.(?=.*\.))?(?<name>[0-9.]+(?=:|\z)|[^.:]*)")]
    private static partial Regex HostName();

    /// <param name="Origin">The scheme, host and port. For a private integration, the whole URI.</param>
    /// <param name="Name">The text that the backend is named after.</param>
    private sealed record HttpTarget(string Origin, string Name)
    {
        /// <summary>Reached through a VPC link, so the URI is an ARN and not a URL.</summary>
        public bool IsPrivate { get; init; }

        /// <summary>Null if it is not known.</summary>
        public string? Path { get; init; }

        public bool HasQuery { get; init; }
    }
}
