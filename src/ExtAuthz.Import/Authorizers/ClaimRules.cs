using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Authorizers;

/// <summary>Turns the <c>AdditionalClaims</c> of a REST API's JWT issuer into <c>require</c> rules.</summary>
internal static class ClaimRules
{
    public static List<YamlMap> Read(Element issuer)
    {
        var claims = issuer["AdditionalClaims"]?.Items ?? [];
        return [.. claims.SelectMany(ReadClaim)];
    }

    private static List<YamlMap> ReadClaim(Element claim)
    {
        claim.RejectUnknownKeys("ClaimName", "Format", "Required", "ExpectedValues");
        var name = claim.Required("ClaimName").KnownText;
        var format = claim["Format"]?.KnownText ?? "SINGLE_STRING";
        if (format != "SINGLE_STRING" || name.AsSpan().ContainsAny(@"'\{}$"))
        {
            throw claim.Error("this claim rule cannot be reproduced", "remove it, and write a `require` rule after the import");
        }

        var expected = claim["ExpectedValues"]?.Texts ?? [];
        var isRequired = claim["Required"]?.IsTrue ?? true;
        if (expected.Count > 0 && !isRequired)
        {
            claim.AddNote("an optional claim with expected values is now required");
        }

        var path = $"['{name}']";
        return expected.Count switch
        {
            0 when !isRequired => [],
            0 => [IsSingleValue(path)],
            1 => [Rule(path, "equals", YamlExpression.Constant(expected[0]))],
            _ => [Rule(path, "anyOf", YamlList.OfConstants(expected)), IsSingleValue(path)],
        };
    }

    // Only a single value equals itself. An absent claim does not, and nor does an array, which `anyOf` would accept.
    private static YamlMap IsSingleValue(string path) => Rule(path, "equals", new YamlExpression($"$context.authorizer.claims{path}"));

    private static YamlMap Rule(string path, string test, YamlValue operand) => new() { { "claim", path }, { test, operand } };
}
