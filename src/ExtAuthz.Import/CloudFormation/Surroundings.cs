using ExtAuthz.Import.Model;
using ExtAuthz.Import.Security;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>The resources in front of an API and beside it: domains, firewalls and nested stacks.</summary>
internal static class Surroundings
{
    public const string DomainNote = "custom domains and their base paths are left out: a path starts with its stage";

    private static readonly (string Note, string[] Types)[] Listed =
    [
        ("WAF rules are left out: put a firewall in front of Envoy",
            ["AWS::WAFv2::WebACLAssociation", "AWS::WAFRegional::WebACLAssociation"]),
        (Leftovers.GatewayResponses, ["AWS::ApiGateway::GatewayResponse"]),
        ("nested stacks are not read: copy any routes that they add to this API",
            ["AWS::CloudFormation::Stack", "AWS::Serverless::Application"]),
        (DomainNote, ["AWS::ApiGateway::DomainName", "AWS::ApiGateway::DomainNameV2", "AWS::ApiGatewayV2::DomainName"]),
    ];

    public static void Read(Stack stack, Api api)
    {
        foreach (var (note, types) in Listed)
        {
            foreach (var resource in stack.Declared(types))
            {
                resource.Key.Note(note);
            }
        }

        var mapped = stack.Declared("AWS::ApiGateway::BasePathMapping", "AWS::ApiGatewayV2::ApiMapping")
            .Select(mapping => mapping.Properties)
            .Select(mapping => (Domain: mapping["DomainName"], Api: mapping["RestApiId"] ?? mapping["ApiId"]))
            .Where(mapping => mapping is (not null, not null))
            .ToLookup(mapping => mapping.Domain!.Resource ?? mapping.Domain.Text, mapping => Stack.NameOf(mapping.Api!));
        foreach (var domain in stack.Possible("AWS::ApiGateway::DomainName", "AWS::ApiGatewayV2::DomainName"))
        {
            // A domain that the template maps to nothing may be mapped to this API elsewhere.
            var apis = mapped[domain.Id].Concat(mapped[domain.Properties["DomainName"]?.Text ?? ""]).ToList();
            if (apis.Count == 0 || apis.Contains(api.Name))
            {
                Networks.ReadDomain(api, domain.Properties);
            }
        }
    }
}
