using System.Text.RegularExpressions;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Authorizers;

/// <summary>Normalizes the identity sources of REST, HTTP and WebSocket APIs to the config's syntax.</summary>
internal static partial class IdentitySources
{
    public static string Header(string name) => $"$request.header.{name}";

    public static List<string> Read(Element? setting)
    {
        List<string> sources = [];
        foreach (var item in setting?.Items ?? [])
        {
            var texts = item.Text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            sources.AddRange(texts.Select(text => Normalize(text, item)));
        }

        return sources;
    }

    /// <summary>The <c>identitySource</c> of a token. Null for the default, the <c>Authorization</c> header.</summary>
    public static YamlValue? ForToken(List<string> sources)
    {
        if (sources.Count != 1)
        {
            return YamlList.Of(sources);
        }

        return sources[0].Equals(Header("Authorization"), StringComparison.OrdinalIgnoreCase) ? null : new YamlText(sources[0]);
    }

    private static string Normalize(string text, Element item)
    {
        var match = SourceSyntax().Match(text);
        if (!match.Success)
        {
            throw item.Error(
                $"{SafeText.Quote(item.Resolver.Values.Display(text))} is not an identity source",
                "write it in full, such as `$request.header.Authorization`");
        }

        return "$" + match.Groups["name"].Value;
    }

    [GeneratedRegex(@"\A\$?\{?(?:method\.|route\.)?(?<name>(?:request\.(?:header|querystring|path)|context|stageVariables)\.[^${}]+)\}?\z")]
    private static partial Regex SourceSyntax();
}
