namespace ExtAuthz.Tests.Integrations;

public sealed class IntegrationReaderTests
{
    [Theory]
    [InlineData("http://127.0.0.1:8081/v1", "app@http://127.0.0.1:8081")]
    [InlineData("HTTPS://App.Example", "app@https://app.example:443")]
    [InlineData("http://[0:0::1]", "app@http://[::1]:80")]
    [InlineData("http://bücher.example", "app@http://xn--bcher-kva.example:80")]
    public void BackendId_HasNameSchemeHostAndPort(string url, string id) =>
        Assert.Equal(id, Configs.Valid(ConfigWith($"url: '{url}'")).Integrations[0].BackendId);

    [Theory]
    [InlineData("protocol: grpc", "`protocol` cannot be `grpc`")]
    [InlineData("timeout: 0.4ms", "`timeout` is less than 1ms")]
    [InlineData("timeout: -1", "`-1` is not a duration")]
    [InlineData("idleTimeout: 25h", "`idleTimeout` cannot be `25h`")]
    public void InvalidSetting_IsAnError(string setting, string message)
    {
        var error = Assert.Single(Configs.Load(ConfigWith($"url: 'http://app', {setting}")).Errors);

        Assert.Equal(message, error.What);
    }

    private static string ConfigWith(string settings) =>
        $"integrations: {{app: {{{settings}}}}}\nroutes: {{GET /a: {{authorizer: none, integration: app}}}}";
}
