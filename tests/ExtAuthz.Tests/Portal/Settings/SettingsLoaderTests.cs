namespace ExtAuthz.Tests.Portal.Settings;

public sealed class SettingsLoaderTests
{
    [Theory]
    [InlineData("adminGroup: admins", "adminGroup:", "10:3", "adminGroup")]
    [InlineData("adminGroup: admins", "adminGroup: ''", "10:15", "is empty")]
    [InlineData("adminGroup: admins", "adminGroup: ${env:EMPTY}", "10:15", "is empty")]
    [InlineData("adminGroup: admins", "adminGroup: admins-${env:EMPTY}", "10:15", "which is empty")]
    [InlineData("adminGroup: admins", "adminGroup: ${env:UNSET}", "10:15", "is not set")]
    [InlineData("adminGroup: admins", "adminGroup: ${ADMINS}", "10:15", "nothing filled in")]
    [InlineData("adminGroup: admins", "adminGroup: 'admins '", "10:15", "outer space")]
    [InlineData("adminGroup: admins", "adminGroup: [a, b]", "10:15", "adminGroup")]
    [InlineData("adminGroup: admins", "admingroup: admins", "10:3", "unknown key")]
    [InlineData("adminGroup: admins", "insecureHttp: true", "10:3", "unknown key")]
    [InlineData("adminGroup: admins", "sessionTtl: 24h", "10:15", "cannot be")]
    [InlineData("adminGroup: admins", "sessionKey: change-me", "10:15", "easy to guess")]
    [InlineData("adminGroup: admins", "sessionKey: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", "10:15", "easy to guess")]
    [InlineData("adminGroup: admins", "sessionKey: ${THE_SESSION_KEY_OF_THE_PRODUCTION_PORTAL}", "10:15", "nothing filled in")]
    [InlineData("  groupsClaim: groups\n", "", "5:1", "has no `groupsClaim`")]
    [InlineData("[a/read]", "['']", "12:20", "is empty")]
    [InlineData("[a/read]", "['*']", "12:20", "wildcard")]
    [InlineData("[a/read]", "[a/*]", "12:20", "wildcard")]
    [InlineData("[a/read]", "[a/]", "12:20", "not one scope")]
    [InlineData("[a/read]", "[openid]", "12:20", "not one scope")]
    [InlineData("[a/read]", "'a/read a/write'", "12:19", "not one scope")]
    [InlineData("{scopes: [a/read]}", "", "12:3", "has no `scopes`")]
    [InlineData("{scopes: [a/read]}", "{group: '', scopes: []}", "12:18", "is empty")]
    [InlineData("sales:", "'':", "12:3", "is empty")]
    [InlineData("sales:", "営業部営業部:", "12:3", "too long")]
    [InlineData("name: shop", "name: shop.eu", "1:7", "cannot name a portal")]
    [InlineData("https://portal.example", "http://portal.example", "2:6", "only on loopback")]
    [InlineData("https://portal.example", "https://intranet.example/portal", "2:6", "has a path")]
    [InlineData("https://api.example", "http://api.example", "3:9", "only on loopback")]
    [InlineData("https://login.example", "http://login.example", "6:11", "only on loopback")]
    [InlineData("https://auth.example", "http://auth.example", "4:49", "only on loopback")]
    [InlineData("/oauth2/token", "", "4:49", "has no path")]
    [InlineData("{userPoolId:", "{endpoint: 'http://cognito.example', userPoolId:", "4:21", "only on loopback")]
    [InlineData("eu-west-1_Test", "other.example/_Test", "4:23", "not a user pool's id")]
    public void EmptyMistypedOrUnsafeSetting_IsOneError_WithItsPlace(string setting, string changed, string place, string expected)
    {
        var loaded = PortalFiles.Load(PortalFiles.Settings.Replace(setting, changed));

        Assert.Null(loaded.Settings);
        var error = Assert.Single(loaded.Diagnostics).ToString();
        Assert.Contains($"portal.yaml:{place}: ", error);
        Assert.Contains(expected, error);
    }

    [Fact]
    public void Defaults_FollowFromThePoolAndTheTeam()
    {
        var settings = PortalFiles.LoadValid();

        Assert.Equal("https://cognito-idp.eu-west-1.amazonaws.com/", settings.Pool.Endpoint.AbsoluteUri);
        Assert.Equal(["openid", "profile", "email"], settings.SignIn.Scopes);
        Assert.Equal(("sales", 100), (settings.Teams[0].Group, settings.Teams[0].MaxClients));
    }

    [Fact]
    public void GrantThatNoRouteTakes_IsAWarning()
    {
        var loaded = PortalFiles.Load(PortalFiles.Settings.Replace("a/read", "a/raed"));

        Assert.NotNull(loaded.Settings);
        Assert.Matches("warning: no route takes the scope `a/raed`.*`a/read`", Assert.Single(loaded.Diagnostics).ToString());
    }

    [Fact]
    public void ErrorInTheApisConfig_IsReportedInItsOwnFile()
    {
        var loaded = PortalFiles.Load(api: PortalFiles.Api + " {scope: a}");

        Assert.Null(loaded.Settings);
        Assert.Contains("extauthz.yaml:5:", Assert.Single(loaded.Diagnostics).ToString());
    }
}
