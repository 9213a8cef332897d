using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Stacks;

/// <summary>Lists the resources of one template, and rejects the mistakes that would hide a route or its protection.</summary>
internal static class TemplateReader
{
    // These are either implemented here, or do not affect an API.
    private static readonly string[] KnownMacroPrefixes =
        ["AWS::Serverless-", "AWS::LanguageExtensions", "AWS::SecretsManager-", "AWS::CodeDeployBlueGreen", "AWS::CodeStar"];

    private static readonly string[] PropertyKeys =
    [
        "Auth", "Events", "Policy", "Body", "DefinitionBody", "DefinitionUri", "AuthorizationType", "AuthorizerId", "AuthorizationScopes",
        "ApiKeyRequired",
    ];

    public static List<Resource> ReadResources(Element template, Resource? parentStack)
    {
        RejectUnknownMacros(template);
        template.RejectMisspellingsOf("Globals");
        List<Resource> resources = [];
        foreach (var member in template.Required("Resources").Members)
        {
            // Different resources under one id are an error only if one of them may be part of an API.
            if (member.Nodes.Count() > 1 && member.Nodes.All(IsUnrelatedResource))
            {
                continue;
            }

            var definition = member.ValueOrEmpty;
            var type = definition.Required("Type");
            ResourceTypes.RejectMistyped(type);
            if (ResourceTypes.MayAffectApi(type.Text))
            {
                definition.RejectMisspellingsOf("Properties");
                definition.RejectMisplaced(PropertyKeys);
            }

            resources.Add(new Resource(template.Resolver.Qualify(member.Name), type.Text, member.Key, definition, parentStack));
        }

        return resources;
    }

    private static bool IsUnrelatedResource(Node definition) =>
        (definition as MappingNode)?["Type"] is ScalarNode { Tag: null } type && !ResourceTypes.MayAffectApi(type.Text);

    private static void RejectUnknownMacros(Element template)
    {
        foreach (var transform in template["Transform"]?.Items ?? [])
        {
            var macro = transform.IsMapping ? transform.Required("Name") : transform;
            if (!KnownMacroPrefixes.Any(prefix => macro.KnownText.StartsWith(prefix, StringComparison.Ordinal)))
            {
                throw DocumentLinks.UnknownMacroError(macro);
            }
        }
    }
}
