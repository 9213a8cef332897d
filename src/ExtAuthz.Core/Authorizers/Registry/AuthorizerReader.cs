using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Registry;

/// <summary>Reads the <c>authorizers</c> section.</summary>
internal static class AuthorizerReader
{
    private static readonly string[] CommonKeys =
        ["issuer", "audience", "userPoolId", "clientIds", "url", "function", "identitySource", "principals", "require"];

    /// <summary>One whose type is wrong keeps its name, with a null value, so that its routes get no error of their own.</summary>
    public static Dictionary<string, AuthorizerConfig?> Read(Setting? authorizers, ApiInfo api)
    {
        Dictionary<string, AuthorizerConfig?> found = [];
        foreach (var (key, setting) in authorizers?.Entries() ?? [])
        {
            if (IsNone(setting.Name))
            {
                key.Error("an authorizer cannot be named `none`, which opens a route", "rename it");
            }

            var type = ReadType(setting);
            found[setting.Name] = type is null ? null : AuthorizerTypes.Readers[type](setting, api);
        }

        return found;
    }

    public static bool IsNone(string? name) => "none".Equals(name, StringComparison.OrdinalIgnoreCase);

    // Never left unresolved: a route must not look open because its authorizer is unknown.
    private static string? ReadType(Setting setting)
    {
        if (setting.Node is not MappingNode && CommonKeys.Contains(setting.Name))
        {
            ShapeErrors.ReportIndentedTooLittle(setting);
            return null;
        }

        string[] types = [.. AuthorizerTypes.Readers.Keys];
        var type = setting.Section("type", "*").Required("type", $"write {SafeText.QuoteAll(types[..^1])} or {SafeText.Quote(types[^1])}");
        if (type is { IsIncomplete: true, Node: ScalarNode })
        {
            type.Error("the authorizer's `type` is not known", "write it in place");
        }

        return type?.Choice(types);
    }
}
