using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Scopes;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Portal.Settings;

/// <summary>Reads the <c>signIn</c> section.</summary>
internal static class SignInReader
{
    private const int MinSessionKeyLength = 32;
    private const int MinSessionKeyVariety = 10;

    public static SignInSettings? Read(Setting? setting)
    {
        if (setting is null)
        {
            return null;
        }

        var section = setting.Section(
            "issuer", "clientId", "clientSecret", "scopes", "groupsClaim", "userInfo", "adminGroup", "sessionTtl", "sessionKey", "caFile");
        var issuer = section.Required("issuer", "give the URL of your OpenID Connect provider");
        var clientId = section.Required("clientId", "register the portal with your provider, and give its id");
        var clientSecret = section.Required("clientSecret", "write it like `${file:sign-in.secret}`");
        var groupsClaim = section.Required("groupsClaim", "name the claim that lists a user's groups, such as `groups`");
        var scopes = ScopeCheck.Read(section["scopes"]) ?? ["profile", "email"];

        // An empty text stands only for a value whose error is already recorded.
        return new SignInSettings
        {
            Issuer = issuer?.SecureUrl()?.OriginalString ?? "",
            Security = TransportSecurity.Read(section),
            ClientId = clientId?.VisibleText() ?? "",
            ClientSecret = clientSecret?.FilledText() ?? "",
            Scopes = [.. scopes.Prepend("openid").Distinct()],
            GroupsClaim = groupsClaim?.VisibleText() ?? "",
            ReadsUserInfo = section["userInfo"]?.Flag() ?? false,
            AdminGroup = section["adminGroup"]?.VisibleText(),
            SessionTtl = section["sessionTtl"]?.Duration(TimeSpan.FromMinutes(5), TimeSpan.FromHours(12)) ?? TimeSpan.FromHours(1),
            SessionKey = ReadSessionKey(section["sessionKey"]),
        };
    }

    private static string? ReadSessionKey(Setting? setting)
    {
        if (setting?.FilledText() is not { } key || setting.IsIncomplete)
        {
            return null;
        }

        if (key.Length < MinSessionKeyLength || key.Distinct().Count() < MinSessionKeyVariety)
        {
            setting.Error(
                "`sessionKey` is easy to guess, and whoever knows it can sign in as anyone",
                $"use {MinSessionKeyLength} random characters or more, as from `openssl rand -base64 32`");
        }

        return key;
    }
}
