using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Introspection;

internal static class IntrospectionReader
{
    public static IntrospectionConfig Read(Setting setting)
    {
        var section = setting.Section(
            "type", "url", "clientId", "clientSecret", "audience", "issuer", "identitySource", "resultTtl", "clockSkew", "timeout",
            "maxConcurrency", "require", "caFile", "insecureHttp");
        var security = TransportSecurity.Read(section);
        var audience = section.Required(
            "audience", "list the `aud` or `client_id` of tokens meant for this API, or any token of the issuer would pass");
        audience?.WarnOfMissingBrackets();

        return new IntrospectionConfig(section, security)
        {
            Url = section.Required("url", "give the issuer's introspection endpoint")?.Url(security.Require),
            ClientId = section.Required("clientId", "give the id under which the issuer knows this service")?.Text() ?? "",
            ClientSecret = ReadSecret(section.Required("clientSecret", "give it as `${file:PATH}` or `${env:NAME}`")),
            Audiences = audience?.List(text => text, allowNone: false) ?? [],
            Issuers = section["issuer"]?.List(text => text, allowNone: false),
            Source = BearerTokenSource.Read(section["identitySource"]),
            ResultTtl = section["resultTtl"]?.Duration(TimeSpan.Zero, TimeSpan.FromHours(1)) ?? TimeSpan.FromSeconds(60),
            ClockSkew = section["clockSkew"]?.Duration(TimeSpan.Zero, TimeSpan.FromHours(1)) ?? TimeSpan.Zero,
            Timeout = section["timeout"]?.Duration(TimeSpan.FromMilliseconds(1), TimeSpan.FromSeconds(60)) ?? TimeSpan.FromSeconds(5),
            MaxConcurrency = (int)(section["maxConcurrency"]?.Integer(1, 10_000) ?? 256),
        };
    }

    private static string ReadSecret(Setting? setting)
    {
        if (setting?.Text() is not { } secret)
        {
            return "";
        }

        setting.WarnIfUnfilled("the endpoint will probably reject every call");
        return secret;
    }
}
