using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Reads the <c>apiKeys</c> section.</summary>
internal static class ApiKeyReader
{
    private const int Sha256HexLength = 64;

    public static List<ApiKey> Read(Setting? apiKeys, Dictionary<string, UsagePlan> plans, ApiType apiType, IReadOnlyList<Route> routes)
    {
        Dictionary<string, ApiKey> keysByHash = [];
        foreach (var (name, setting) in apiKeys?.Entries() ?? [])
        {
            var key = ReadKey(setting, plans);
            if (key is not null && !keysByHash.TryAdd(key.Sha256, key))
            {
                var other = SafeText.Quote(keysByHash[key.Sha256].Name);
                name.Error($"the API key {name.Shown} has the same value as {other}", "give each key its own value");
            }
        }

        if (keysByHash.Count > 0 && !routes.Any(route => route.Access.ApiKeyRequired))
        {
            var consequence = apiType == ApiType.Rest ? "a caller can bypass its plan by sending no key" : "no key or plan has any effect";
            apiKeys?.Warn($"no route asks for an API key, so {consequence}", "set `apiKeyRequired: true` on a route");
        }

        return [.. keysByHash.Values];
    }

    private static ApiKey? ReadKey(Setting setting, Dictionary<string, UsagePlan> plans)
    {
        var section = setting.Section("value", "sha256", "usagePlan", "enabled");
        var hash = ReadHash(section);
        var plan = section.Required("usagePlan", "name one of `usagePlans`")?.Reference(plans, "usage plan");
        var enabled = section["enabled"]?.Flag() ?? true;
        if (hash is null || plan is null)
        {
            return null;
        }

        return new ApiKey(setting.Name, hash, plan, enabled);
    }

    private static string? ReadHash(Section key)
    {
        var secret = key.OneOf("value", "sha256");
        if (secret is null)
        {
            return null;
        }

        if (secret.Name == "sha256")
        {
            return secret.Parse(ParseSha256);
        }

        var value = secret.Text();
        if (value is null || secret.WarnIfUnfilled("the API key matches nobody"))
        {
            return null;
        }

        if (HasStrayCharacters(value))
        {
            secret.Warn(
                "the API key has a line break, or quotes or white space around it, so a client that sends the bare key is denied",
                "keep only the key in its file or variable");
        }

        return ApiKey.Hash(value);
    }

    private static bool HasStrayCharacters(string value)
    {
        var isQuoted = value.Length > 2 && value[0] is '"' or '\'' && value[^1] == value[0];
        return isQuoted || value != value.Trim() || value.Contains('\n');
    }

    private static string ParseSha256(string text)
    {
        if (text.Length != Sha256HexLength || !text.All(char.IsAsciiHexDigit))
        {
            throw new SyntaxException("`sha256` is not 64 hex digits", "use the output of `printf %s KEY | sha256sum`");
        }

        return text.ToLowerInvariant();
    }
}
