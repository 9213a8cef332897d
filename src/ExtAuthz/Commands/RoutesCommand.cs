using System.CommandLine;
using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Routing;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal sealed class RoutesCommand : Subcommand
{
    private readonly ConfigOption _config;
    private readonly Option<bool> _json = new("--json") { Description = "Print a JSON array" };

    public RoutesCommand(CommandContext context)
        : base("routes", "List the routes and what each requires", context)
    {
        _config = new ConfigOption(context);
        AddOptions(_config, _json);
    }

    public override IReadOnlyList<string> Examples => ["extauthz routes", "extauthz routes --json | jq '.[] | select(.type == \"none\")'"];

    protected override Task<int> RunAsync(ParseResult parsed)
    {
        if (_config.LoadAllowingUnresolved(parsed)?.Config is not { } config)
        {
            return Task.FromResult(ExitCode.BadInput);
        }

        if (parsed.GetValue(_json))
        {
            JsonOutput.Print(Context, json => WriteJson(json, config));
        }
        else
        {
            ToTable(config).Print(Context);
            PrintStages(config);
            PrintDomains(config);
        }

        return Task.FromResult(ExitCode.Ok);
    }

    private void PrintStages(ApiConfig config)
    {
        if (config.Api.DisableExecuteApiEndpoint || config.Stages.All(stage => stage.Name == Stage.DefaultName))
        {
            return;
        }

        var stages = config.Stages.Select(stage => $"{stage.Name} ({stage.Prefix}/...)");
        Context.Output.WriteLine();
        Context.Output.WriteLine(SafeText.OneLine($"A request's path starts with its stage: {string.Join(", ", stages)}"));
    }

    private void PrintDomains(ApiConfig config)
    {
        if (config.Domains.Mappings.Count == 0)
        {
            return;
        }

        var table = new Table("DOMAIN", "BASE PATH", "STAGE");
        foreach (var mapping in config.Domains.Mappings)
        {
            table.Add(mapping.Host, mapping.BasePath + "/...", mapping.Stage.Name);
        }

        Context.Output.WriteLine();
        table.Print(Context);
    }

    private static Table ToTable(ApiConfig config)
    {
        var table = new Table("ROUTE", "AUTHORIZER", "SCOPES", "INTEGRATION", "ALSO NEEDS");
        foreach (var route in config.Routes)
        {
            table.Add(
                route.Key.Text,
                route.Authorizer is { } authorizer ? $"{authorizer.Name} ({authorizer.Type})" : new Cell("none", TextStyle.Yellow),
                string.Join(" or ", route.Access.Scopes),
                DescribeIntegration(route.Integration),
                string.Join("; ", OtherRequirements(config, route)));
        }

        return table;
    }

    private static string DescribeIntegration(Integration? integration) => integration switch
    {
        null => "",
        HttpIntegration => integration.Name,
        _ => $"{integration.Name} ({integration.Type})",
    };

    private static IEnumerable<string> OtherRequirements(ApiConfig config, Route route)
    {
        var access = route.Access;
        if (access.ApiKeyRequired)
        {
            yield return "an API key";
        }

        if (access.GrantInvoke.Count > 0)
        {
            yield return $"a policy, or to be {string.Join(" or ", access.GrantInvoke)}";
        }

        if (config.Api.ResourcePolicy is not null)
        {
            yield return "the resource policy";
        }

        foreach (var rule in config.Api.Require.Concat(access.AuthorizerRules).Concat(access.Rules))
        {
            yield return rule.Description.Replace("`", "");
        }
    }

    private static void WriteJson(Utf8JsonWriter json, ApiConfig config)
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
            json.WriteStrings("stages", [.. config.Stages.Select(stage => stage.Name)]);
            if (route.Integration is { } integration and not HttpIntegration)
            {
                json.WriteString("integrationType", integration.Type);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
