using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Integrations;

/// <summary>Reads the <c>integrations</c> section.</summary>
internal static partial class IntegrationReader
{
    public static Dictionary<string, Integration> Read(
        Setting? integrations, ApiInfo api, BinaryMediaTypes binaryMediaTypes, IReadOnlyList<StageVariables> stages)
    {
        var functions = new LambdaIntegrationReader(api, binaryMediaTypes, stages);
        Dictionary<string, Integration> found = [];
        foreach (var (key, setting) in integrations?.Entries() ?? [])
        {
            // Envoy uses the name for a cluster and its statistics.
            key.Matching(Name(), "a name for an integration", "use letters, digits, `_`, `-` and `.`");
            Integration integration = ReadType(setting) switch
            {
                "http" => HttpIntegrationReader.Read(setting, api.PathGuard),
                "lambda" => functions.Read(setting),
                "mock" => MockIntegrationReader.Read(setting),

                // It keeps its name, so that its routes get no error of their own.
                _ => new HttpIntegration(setting.Name, HttpIntegration.NoUrl, setting.Position),
            };
            found[setting.Name] = integration with { WidenedUrl = WarnOfWidenedUrl(setting) };
        }

        LambdaIntegrationReader.MarkStageDependentBackends(found);
        return found;
    }

    // `http://host${env:BASE}` is how an optional base path is written, so only a whole segment counts.
    private static Position? WarnOfWidenedUrl(Setting setting)
    {
        var url = setting.Node is MappingNode ? setting.Section("url", "*")["url"] : null;
        if (url is not { HasEmptyPlaceholderAsPathSegment: true })
        {
            return null;
        }

        url.WarnIfUnfilled("its routes would expose every path of the backend, so they deny every request");
        return url.Position;
    }

    /// <summary>Null if the type is wrong, or is a placeholder without a value.</summary>
    private static string? ReadType(Setting setting)
    {
        var type = setting.Node is MappingNode ? setting.Section("type", "*")["type"] : null;
        return type is null ? "http" : type.Choice("http", "lambda", "mock");
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_.-]{1,128}\z")]
    private static partial Regex Name();
}
