using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Unsupported;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Reads the resources in front of an API: custom domains, firewalls and gateway responses.</summary>
internal static class EdgeResources
{
    public static void Read(Stack stack, Api api)
    {
        AddNotes(
            stack.Declared("AWS::WAFv2::WebACLAssociation", "AWS::WAFRegional::WebACLAssociation"),
            "WAF rules are left out: put a firewall in front of Envoy");
        AddNotes(stack.Declared(ResourceTypes.RestGatewayResponse), UnsupportedSettings.GatewayResponsesNote);
        AddNotes(
            stack.Declared(ResourceTypes.RestDomainName, ResourceTypes.RestPrivateDomainName, ResourceTypes.V2DomainName),
            UnsupportedSettings.CustomDomainsNote);
        ReadDomains(stack, api);
    }

    private static void AddNotes(IEnumerable<Resource> resources, string note)
    {
        foreach (var resource in resources)
        {
            resource.Key.AddNote(note);
        }
    }

    private static void ReadDomains(Stack stack, Api api)
    {
        var apisByDomain = ReadApiMappings(stack).ToLookup(mapping => mapping.Domain, mapping => mapping.ApiId);
        foreach (var domain in stack.PossiblyCreated(ResourceTypes.RestDomainName, ResourceTypes.V2DomainName))
        {
            var domainName = domain.Properties["DomainName"]?.Text ?? "";
            var mappedApis = apisByDomain[domain.Id].Concat(apisByDomain[domainName]).ToList();

            // A domain with no mapping in this template may be mapped to this API elsewhere.
            if (mappedApis.Count == 0 || mappedApis.Contains(api.Name))
            {
                api.Network.ReadDomain(domain.Properties);
            }
        }
    }

    /// <summary>The domain is a logical id or a host name.</summary>
    private static IEnumerable<(string Domain, string ApiId)> ReadApiMappings(Stack stack)
    {
        foreach (var mapping in stack.Declared(ResourceTypes.RestBasePathMapping, ResourceTypes.V2ApiMapping))
        {
            var domain = mapping.Properties["DomainName"];
            var apiReference = mapping.Properties["RestApiId"] ?? mapping.Properties["ApiId"];
            if (domain is not null && apiReference is not null)
            {
                yield return (domain.ResourceId ?? domain.Text, Stack.TargetOf(apiReference));
            }
        }
    }
}
