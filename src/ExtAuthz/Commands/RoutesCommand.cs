using System.CommandLine;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Routing;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal static class RoutesCommand
{
    public static Command Create()
    {
        var (config, json) = (ConfigOption.Create(), new Option<bool>("--json") { Description = "Print a JSON array" });
        var command = new Command("routes", "Show who may call what") { config, json };
        Examples.Add(command, "extauthz routes", "extauthz routes --json | jq '.[] | select(.type == \"none\")'");
        command.SetAction(parsed =>
        {
            if (ConfigOption.Load(parsed.GetRequiredValue(config), needsValues: false)?.Config is not { } api)
            {
                return ExitCode.BadInput;
            }

            (parsed.GetValue(json) ? PrintJson : (Action<ApiConfig>)PrintTable)(api);
            return ExitCode.Ok;
        });
        return command;
    }

    private static void PrintTable(ApiConfig config) => Table.Print(
        ["ROUTE", "AUTHORIZER", "SCOPES", "INTEGRATION", "ALSO NEEDS"],
        config.Routes.Select(route => (Cell[])
        [
            route.Key.Text,
            route.Authorizer is { } authorizer ? $"{authorizer.Name} ({authorizer.Type})" : new Cell("none", Colour.Yellow),
            string.Join(" or ", route.Access.Scopes),
            route.Integration?.Name ?? "",
            string.Join("; ", Conditions(config, route)),
        ]));

    private static IEnumerable<string> Conditions(ApiConfig config, Route route) =>
    [
        .. route.Access.ApiKeyRequired ? ["an API key"] : (string[])[],
        .. route.Access.GrantInvoke.Length > 0 ? [$"a policy, or to be {string.Join(" or ", route.Access.GrantInvoke)}"] : (string[])[],
        .. config.Api.ResourcePolicy is not null ? ["the resource policy"] : (string[])[],
        .. config.Api.Require.Concat(route.Access.AuthorizerRules).Concat(route.Access.Rules).Select(rule => rule.Description.Replace("`", "")),
    ];

    private static void PrintJson(ApiConfig config) => JsonOutput.Print(json =>
    {
        json.WriteStartArray();
        foreach (var route in config.Routes)
        {
            json.WriteStartObject();
            json.WriteString("route", route.Key.Text);
            json.WriteString("authorizer", route.Authorizer?.Name ?? "none");
            json.WriteString("type", route.Authorizer?.Type ?? "none");
            json.WriteStrings("scopes", route.Access.Scopes);
            json.WriteBoolean("apiKeyRequired", route.Access.ApiKeyRequired);
            json.WriteString("integration", route.Integration?.Name);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });
}
