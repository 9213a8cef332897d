using ExtAuthz.Tests.Invocations;

namespace ExtAuthz.Tests.Integrations;

public sealed class FunctionAndMockSettingsTests
{
    private const string ByAlias = "function: 'orders:${stageVariables.alias}'";

    [Theory]
    [InlineData("type: lamda, url: 'http://a'", "", "`type` cannot be `lamda`")]
    [InlineData("type: lambda", "", "needs one of `url`, `function`")]
    [InlineData("type: lambda, url: 'http://a', protocol: http2", "", "unknown key `protocol`")]
    [InlineData("type: lambda, url: 'http://a', timeout: 6m", "", "`timeout` cannot be `6m`")]
    [InlineData("type: lambda, url: 'http://a', timeout: 0", "", "`timeout` cannot be `0`")]
    [InlineData("type: lambda, url: 'http://a', payloadFormatVersion: '1.0'", "api: {type: rest}", "is for `api.type: http`")]
    [InlineData("type: lambda, " + ByAlias, "", "the stage `$default` has no variable `alias`")]
    [InlineData("type: lambda, " + ByAlias, "stages: {a: {variables: {alias: x}}, b: {}}", "the stage `b` has no variable `alias`")]
    [InlineData("type: lambda, " + ByAlias, "stages: {a: {variables: {alias: ''}}}", "`orders:` is not a function's name")]
    [InlineData("type: lambda, " + ByAlias, "stages: {a: {variables: {alias: ../x}}}", "is not a function's name")]
    [InlineData("type: mock", "api: {binaryMediaTypes: image/png}", "is for `api.type: rest`")]
    [InlineData("type: mock", "api: {type: rest, binaryMediaTypes: png}", "`png` is not a media type")]
    [InlineData("type: mock, status: 101", "", "`status` cannot be `101`")]
    [InlineData("type: mock, status: 204, body: a", "", "cannot be sent with the status 204")]
    [InlineData("type: mock, headers: {content-length: 1}", "", "is set by Envoy")]
    [InlineData("type: mock, headers: {a: \"b\\r\\nc: d\"}", "", "not printable ASCII")]
    public void Integration_WithAWrongSetting_IsOneError(string settings, string otherSections, string expected)
    {
        var loaded = Configs.Load(
            $"integrations: {{app: {{{settings}}}}}\nroutes: {{GET /a: {{authorizer: none, integration: app}}}}\n{otherSections}");

        Assert.Contains(expected, Assert.Single(loaded.Errors).What);
    }

    [Theory]
    [InlineData("type: lambda, function: f", "$connect: {}", "cannot serve a WebSocket")]
    [InlineData("type: mock", "$connect: {}", "cannot serve a WebSocket")]
    [InlineData("type: mock", "GET /a: {path: /b}", "has no effect on a mock")]
    public void Route_ThatItsIntegrationCannotServe_IsAnError(string settings, string route, string expected)
    {
        var loaded = Configs.Load(
            $"integrations: {{app: {{{settings}}}}}\ndefaults: {{authorizer: none, integration: app}}\nroutes: {{{route}}}");

        Assert.Contains(expected, Assert.Single(loaded.Errors).What);
    }

    [Fact]
    public void Function_WithAStageVariable_IsChosenByTheStage()
    {
        const string Stages = "stages: {prod: {variables: {alias: live}}, beta: {variables: {alias: next}}}\n";
        using var api = FunctionApi.Create("2.0", Stages + FunctionApi.AnyRoute, function: ByAlias);

        Assert.EndsWith("/functions/orders%3Alive/invocations", api.Allow("GET /prod/a").Client.Settings.Url.AbsoluteUri);
        Assert.EndsWith("/functions/orders%3Anext/invocations", api.Allow("GET /beta/a").Client.Settings.Url.AbsoluteUri);
    }

    [Fact]
    public void Function_WithAStageVariableThatIsNotFilled_IsUnresolvedAndNoError()
    {
        var loaded = Configs.Load($$$"""
            stages: {prod: {variables: {alias: '${env:UNSET}'}} }
            integrations: {app: {type: lambda, {{{ByAlias}}} }}
            routes: {GET /a: {authorizer: none, integration: app}}
            """);

        Assert.Empty(loaded.Errors);
        Assert.Null(loaded.Complete);
    }

    [Theory]
    [InlineData("30s", true)]
    [InlineData("31s", false)]
    public void Client_AfterAReload_IsKeptOnlyIfItsSettingsAreTheSame(string timeout, bool isKept)
    {
        const string Config =
            "integrations: {app: {type: lambda, function: f, timeout: T}}\ndefaults: {integration: app}\n" + FunctionApi.AnyRoute;
        using var api = new TestApi(Config.Replace("T}", "30s}"));
        var before = api.Allow("GET /a").Client;

        api.Reload(Config.Replace("T}", timeout + "}"));

        Assert.Equal(isKept, ReferenceEquals(before, api.Allow("GET /a").Client));
    }
}
