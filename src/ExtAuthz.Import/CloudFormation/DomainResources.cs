using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Domains;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Stacks;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Reads a template's custom domains, and their mappings to an API.</summary>
internal sealed class DomainResources(Stack stack, Api api)
{
    private static readonly string[] DomainTypes = [ResourceTypes.RestDomainName, ResourceTypes.V2DomainName];
    private static readonly string[] MappingTypes = [ResourceTypes.RestBasePathMapping, ResourceTypes.V2ApiMapping];

    // The domain is a logical id or a host name.
    private readonly ILookup<string, string> _apisByDomain = ListMappings(stack).ToLookup(
        mapping => mapping.Domain, mapping => mapping.ApiId, StringComparer.OrdinalIgnoreCase);

    private readonly ILookup<string, Resource> _domainsByName = stack.PossiblyCreated(DomainTypes).ToLookup(
        NameOf, StringComparer.OrdinalIgnoreCase);

    public void ReadMutualTls()
    {
        foreach (var domain in stack.PossiblyCreated(DomainTypes))
        {
            // A domain with no mapping in this template may be mapped to this API elsewhere.
            var mappedApis = MappedApis(domain);
            if (mappedApis.Count == 0 || mappedApis.Contains(api.Name))
            {
                api.Network.ReadDomain(domain.Properties);
            }
        }
    }

    public void ReadMappings()
    {
        foreach (var mapping in stack.Declared([.. MappingTypes, ResourceTypes.RestPrivateBasePathMapping]))
        {
            api.Report.NoteErrors(DomainSet.LeftOut, () => ReadMapping(mapping));
        }

        foreach (var rule in stack.Declared(ResourceTypes.V2RoutingRule))
        {
            rule.Key.AddNote("routing rules are left out: only a domain's base path chooses the stage");
        }

        foreach (var domain in stack.PossiblyCreated(DomainTypes).Where(domain => MappedApis(domain).Count == 0))
        {
            domain.Key.AddNote("a domain with no mapping in the template is left out: if it serves this API, add it to `domains`");
        }
    }

    private static string NameOf(Resource domain) => domain.Properties["DomainName"]?.Text ?? "";

    private static string ApiIdKey(Resource mapping) => mapping.Type == ResourceTypes.V2ApiMapping ? "ApiId" : "RestApiId";

    private static IEnumerable<(string Domain, string ApiId)> ListMappings(Stack stack)
    {
        foreach (var mapping in stack.Declared(MappingTypes))
        {
            var domain = mapping.Properties["DomainName"];
            var apiReference = mapping.Properties[ApiIdKey(mapping)];
            if (domain is not null && apiReference is not null)
            {
                yield return (domain.ResourceId ?? domain.Text, Stack.TargetOf(apiReference));
            }
        }
    }

    private List<string> MappedApis(Resource domain) => [.. _apisByDomain[domain.Id], .. _apisByDomain[NameOf(domain)]];

    private void ReadMapping(Resource mapping)
    {
        if (!Stack.BelongsTo(mapping, api.Name, ApiIdKey(mapping)))
        {
            return;
        }

        if (mapping.Type == ResourceTypes.RestPrivateBasePathMapping)
        {
            throw DomainSet.PrivateDomainError(mapping.Key);
        }

        var properties = mapping.Properties;
        if (properties["Stage"] is not { Text.Length: > 0 } stage)
        {
            throw mapping.Key.Error("it names no stage, and so lets the client choose one", "give `domains` a base path for each stage");
        }

        var reference = properties.Required("DomainName");
        var domain = FindDomain(reference);
        if (domain?.Properties["RoutingMode"] is { KnownText: "ROUTING_RULE_ONLY" } mode)
        {
            throw mode.Error("its domain uses only routing rules", "add the base paths that you need to `domains`");
        }

        var key = (properties["BasePath"] ?? properties["ApiMappingKey"])?.KnownText ?? "";
        api.Domains.Add(domain?.Properties.Required("DomainName") ?? reference, key, api.Stages.NameOf(stage), mapping.Key);
        if (domain is null)
        {
            reference.AddNote("a domain is declared elsewhere: if it requires mutual TLS, add a rule for the client's certificate");
        }
        else if (MappedApis(domain).Exists(apiId => apiId != api.Name))
        {
            domain.Key.AddNote("a domain also serves other APIs: keep their base paths away from this config");
        }
    }

    private Resource? FindDomain(Element reference)
    {
        var referenced = DomainTypes.Select(type => stack.Find(reference.ResourceId, type)).OfType<Resource>();
        return referenced.Concat(_domainsByName[reference.Text]).FirstOrDefault();
    }
}
