using System.Text.RegularExpressions;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Security;

/// <summary>Brings the identity sources of REST, HTTP and WebSocket APIs to one spelling.</summary>
internal static partial class IdentitySources
{
    public static string Header(string name) => $"$request.header.{name}";

    public static List<string> Read(Element? sources) =>
    [
        .. from item in sources?.Items ?? []
           from text in item.Text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
           select Spelling().Match(text) is { Success: true } match
               ? $"${match.Groups[1].Value}"
               : throw item.Error(
                   $"{SafeText.Quote(item.Source.Values.Show(text))} is not an identity source",
                   "write it whole, such as `$request.header.Authorization`"),
    ];

    /// <summary>For a token, which is looked for in <c>Authorization</c> unless the config says otherwise.</summary>
    public static Yaml? UnlessUsual(List<string> sources) => sources switch
    {
        [] => null,
        [var only] => only.Equals(Header("Authorization"), StringComparison.OrdinalIgnoreCase) ? null : new Text(only),
        _ => Sequence.Of(sources),
    };

    [GeneratedRegex(@"\A\$?\{?(?:method\.|route\.)?((?:request\.(?:header|querystring|path)|context|stageVariables)\.[^${}]+)\}?\z")]
    private static partial Regex Spelling();
}
