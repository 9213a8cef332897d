using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Integrations;

internal static partial class IntegrationReader
{
    public static Dictionary<string, Integration> Read(Setting? integrations, PathGuard guard)
    {
        Dictionary<string, Integration> found = [];
        foreach (var (key, setting) in integrations?.Entries() ?? [])
        {
            // Envoy uses the name for a cluster and its statistics.
            key.Matching(Name(), "a name for an integration", "use letters, digits, `_`, `-` and `.`");
            var section = setting.Section("url", "timeout", "caFile");
            var urlSetting = section.Required("url", "give the backend's address, such as `http://127.0.0.1:8081`");
            var url = urlSetting?.Url(parsed => CheckUrl(parsed, guard));
            if (url is { Scheme: "http" })
            {
                section.Forbid("caFile", "has no effect on an http URL", "use https, or remove it");
            }

            var timeout = section["timeout"]?.Duration(TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(1)) ?? TimeSpan.FromSeconds(30);
            var caFile = section["caFile"]?.Text();
            found[setting.Name] = new Integration(setting.Name, url ?? Integration.NoUrl, timeout, caFile, setting.Position);
        }

        return found;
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

    [GeneratedRegex(@"\A[A-Za-z0-9_.-]{1,128}\z")]
    private static partial Regex Name();
}
