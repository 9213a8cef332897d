using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Integrations;

/// <summary>Reads integrations of the type <c>http</c>, which is the default.</summary>
internal static class HttpIntegrationReader
{
    public static HttpIntegration Read(Setting setting, PathGuard guard)
    {
        var section = setting.Section("url", "timeout", "idleTimeout", "protocol", "caFile", "type");
        var urlSetting = section.Required("url", "give the backend's address, such as `http://127.0.0.1:8081`");
        var url = urlSetting?.Url(parsed => CheckUrl(parsed, guard));
        if (url is { Scheme: "http" })
        {
            section.Forbid("caFile", "has no effect on an http URL", "use https, or remove it");
        }

        var protocol = section["protocol"]?.Choice("http1", "http2");
        return new HttpIntegration(setting.Name, url ?? HttpIntegration.NoUrl, setting.Position)
        {
            Timeout = ReadTimeout(section["timeout"]) ?? HttpIntegration.DefaultTimeout,
            IdleTimeout = ReadTimeout(section["idleTimeout"]),
            Protocol = protocol == "http2" ? BackendProtocol.Http2 : BackendProtocol.Http1,
            CaFile = section["caFile"]?.Text(),
        };
    }

    private static TimeSpan? ReadTimeout(Setting? setting)
    {
        var timeout = setting?.Duration(TimeSpan.Zero, TimeSpan.FromDays(1));

        // Zero means no timeout, so a tiny value must not be rounded to it.
        if (timeout == TimeSpan.Zero && setting!.Text().AsSpan().ContainsAnyInRange('1', '9'))
        {
            setting.Error($"{setting.QuotedName} is less than 1ms", "write `1ms` or more, or `0` for no limit");
        }

        return timeout;
    }

    private static Uri CheckUrl(Uri url, PathGuard guard)
    {
        var fault = url.Query.Length > 0 ? "has a query" : guard.Fault(url.AbsolutePath);
        if (fault is not null)
        {
            throw new SyntaxException($"the integration's URL {fault}", "give a host, a port and a plain path");
        }

        return url;
    }
}
