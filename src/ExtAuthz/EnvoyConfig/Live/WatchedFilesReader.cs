using System.Globalization;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;

namespace ExtAuthz.EnvoyConfig.Live;

/// <summary>Reads back what <see cref="WatchedFiles"/> wrote. At start, that is the only record of the previous config.</summary>
internal static class WatchedFilesReader
{
    // No setting gives a longer duration.
    private static readonly TimeSpan LongestDuration = TimeSpan.FromDays(1);

    /// <summary>Null when a file is absent or is not in our format.</summary>
    public static EnvoySettings? Read(IFolder folder)
    {
        try
        {
            var clusters = Parse(folder, LiveFiles.Clusters).FindItems("resources");
            var virtualHost = Parse(folder, LiveFiles.Routes).FindFirstItem("resources").FindFirstItem("virtual_hosts");
            var check = Parse(folder, LiveFiles.Check).FindFirstItem("resources").Find("typed_config");
            var maxBodyBytes = check.Find("with_request_body", "max_request_bytes");
            return new EnvoySettings(
                ReadBackends(virtualHost.FindItems("routes"), clusters),
                ReadDuration(check.Find("grpc_service", "timeout")),
                maxBodyBytes is null ? null : ReadInteger(maxBodyBytes),
                RemovesCorsHeaders: virtualHost.Find("response_headers_to_remove") is not null);
        }
        catch (Exception error) when (error is DocumentException or FormatException or OverflowException)
        {
            return null;
        }
    }

    private static Node Parse(IFolder folder, string name) => Document.Parse(folder.Read(name) ?? throw new FormatException(), name);

    // A crash between two writes can leave a cluster without a route. No request can reach it, so it is dropped.
    private static List<Backend> ReadBackends(IReadOnlyList<Node> routes, IReadOnlyList<Node> clusters)
    {
        var clustersByName = clusters.ToLookup(cluster => cluster.FindText("name"));
        List<Backend> backends = [];
        foreach (var route in routes)
        {
            if (route.FindText("route", "cluster") is { } id && clustersByName[id].FirstOrDefault() is { } cluster)
            {
                backends.Add(ReadBackend(id, route, cluster));
            }
        }

        return backends;
    }

    private static Backend ReadBackend(string id, Node route, Node cluster)
    {
        var endpoint = cluster.FindFirstItem("load_assignment", "endpoints").FindFirstItem("lb_endpoints");
        var address = endpoint.Find("endpoint", "address", "socket_address");
        var tls = cluster.Find("transport_socket", "typed_config", "common_tls_context");
        var protocol = cluster.Find("typed_extension_protocol_options", "envoy.extensions.upstreams.http.v3.HttpProtocolOptions");
        var isHttp2 = protocol.Find("explicit_http_config", "http2_protocol_options") is not null;
        return new Backend
        {
            Name = ReadText(route.Find("name")),
            Id = id,
            Address = new HostAndPort(ReadText(address.Find("address")), ReadInteger(address.Find("port_value"))),
            TlsRoots = tls is null ? null : ReadText(tls.Find("validation_context", "trusted_ca", "filename")),
            Protocol = isHttp2 ? BackendProtocol.Http2 : BackendProtocol.Http1,
            Timeout = ReadDuration(route.Find("route", "timeout")),
            IdleTimeout = ReadDuration(route.Find("route", "idle_timeout")),
        };
    }

    private static string ReadText(Node? node) => node.FindText() ?? throw new FormatException();

    private static int ReadInteger(Node? node) => int.Parse(ReadText(node), NumberStyles.None, CultureInfo.InvariantCulture);

    private static TimeSpan ReadDuration(Node? node)
    {
        var seconds = decimal.Parse(ReadText(node).TrimEnd('s'), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture);
        var duration = TimeSpan.FromTicks((long)(seconds * TimeSpan.TicksPerSecond));
        return duration <= LongestDuration ? duration : throw new FormatException();
    }
}
