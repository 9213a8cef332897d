using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Cors;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Output;

/// <summary>Assembles the sections of the config.</summary>
internal sealed class ConfigBuilder(Api api)
{
    private string ApiTypeName => api.Kind switch
    {
        ApiKind.Rest => "rest",
        ApiKind.Http or ApiKind.WebSocket => "http",
    };

    public YamlMap Build()
    {
        var config = new YamlMap
        {
            { "version", new YamlLiteral("1") },
            { "api", BuildApiSection() },
            { "stages", api.Stages.BuildSection() },
            { "domains", api.Domains.BuildSection() },
            { "integrations", api.Backends.BuildSection(api.Routes) },
            { "authorizers", api.Authorizers.BuildSection() },
        };
        api.UsagePlans.AddSectionsTo(config);
        config.Add("responses", api.Responses.BuildSection());

        var defaults = RouteDefaults.From(api.Routes.All);
        config.Add("defaults", RouteSections.BuildDefaults(defaults));
        config.Add("routes", RouteSections.BuildRoutes(api.Routes.All, defaults));
        return config;
    }

    private YamlMap BuildApiSection()
    {
        var unknownId = new UnknownValue("api id", "ApiId", "the API's id, as the callers' policies name it");
        var id = ArnField(unknownId, api.Declaration.DeployedId);
        if (id is null && api.Authorizers.Contains(AuthorizerType.Lambda))
        {
            api.Declaration.Element.AddNote(
                "if an authorizer function hard-codes the API's ARN, give it with --set API_ID, REGION and ACCOUNT_ID");
        }

        var cors = api.Cors.BuildSection();
        PreflightNotes.Add(api.Routes, hasCors: cors is not null, api.Report);
        return new YamlMap
        {
            { "type", ApiTypeName },
            { "id", id },
            { "region", ArnField(DeploymentValues.Region, api.Declaration.DeployedRegion) },
            { "accountId", ArnField(DeploymentValues.Account, deployedValue: null) },
            { "apiKeySource", api.UsagePlans.KeySource },
            { "disableExecuteApiEndpoint", api.Domains.IsDefaultEndpointDisabled ? YamlLiteral.True : null },
            { "binaryMediaTypes", api.BinaryMediaTypes.BuildList() },
            { "cors", cors },
            { "require", api.Network.BuildRules() },
            { "resourcePolicy", api.Policy.BuildSection() },
        };
    }

    private string? ArnField(UnknownValue unknown, string? deployedValue)
    {
        if ((api.Values.GivenValue(unknown) ?? deployedValue) is { } value)
        {
            return value;
        }

        // Signatures and the callers' policies name the API, so with IAM it must keep its ARN.
        return api.Authorizers.Contains(AuthorizerType.Iam) ? api.Values.ValueOrMarker(unknown) : null;
    }
}
