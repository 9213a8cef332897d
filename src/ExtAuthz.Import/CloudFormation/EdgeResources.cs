using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Responses;
using ExtAuthz.Import.Stacks;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Reads the resources in front of an API: custom domains, firewalls and gateway responses.</summary>
internal static class EdgeResources
{
    public static void Read(Stack stack, Api api)
    {
        foreach (var firewall in stack.Declared("AWS::WAFv2::WebACLAssociation", "AWS::WAFRegional::WebACLAssociation"))
        {
            firewall.Key.AddNote("WAF rules are left out: put a firewall in front of Envoy");
        }

        var domains = new DomainResources(stack, api);
        domains.ReadMutualTls();
        api.ReadLast(domains.ReadMappings);
        api.ReadLast(() => ReadGatewayResponses(stack, api));
    }

    private static void ReadGatewayResponses(Stack stack, Api api)
    {
        foreach (var response in stack.Declared(ResourceTypes.RestGatewayResponse))
        {
            api.Report.NoteErrors(ResponseSet.LeftOut, () =>
            {
                if (Stack.BelongsTo(response, api.Name, "RestApiId"))
                {
                    api.Responses.Read(response.Properties.Required("ResponseType"), response.Properties);
                }
            });
        }
    }
}
