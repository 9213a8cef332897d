using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Reads an authorizer of type <c>jwt</c>.</summary>
internal static class JwtReader
{
    public static JwtConfig Read(Setting setting)
    {
        var section = setting.Section(["audience", .. SharedJwtSettings.Keys]);
        var shared = new SharedJwtSettings(section);
        var issuers = section.Required("issuer", "give the `iss` of its tokens, exactly")?.Items(allowNone: false) ?? [];
        var allNames = issuers.Select(issuer => issuer.Text()).ToHashSet();
        var audience = section.Required(
            "audience", "list the `aud` or `client_id` of tokens meant for this API, or any token of the issuer would pass");
        section["audience"]?.WarnOfMissingBrackets();

        var audiences = audience?.List(text => text, allowNone: false) ?? [];
        var issuerConfigs = issuers.Select(issuer => issuer.Parse(name => ParseIssuer(name, allNames, shared)));
        return shared.CreateConfig("jwt", audiences, issuerConfigs.OfType<IssuerConfig>());
    }

    private static IssuerConfig ParseIssuer(string name, HashSet<string?> allNames, SharedJwtSettings shared)
    {
        // Google writes its issuer with and without a scheme.
        var url = allNames.Contains("https://" + name) ? "https://" + name : name;
        return shared.CreateIssuer(name, url, issuer => new KeyUrl(Discovery.UrlOf(issuer), IsDiscovery: true, shared.Security));
    }
}
