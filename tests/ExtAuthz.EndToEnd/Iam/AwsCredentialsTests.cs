using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Web;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.EndToEnd.Iam;

/// <summary>Calls to Lambda's Invoke API. Lambda, STS, SSO and the Pod Identity agent are stand-ins on loopback.</summary>
public sealed class AwsCredentialsTests : IAsyncLifetime
{
    private const string Function = "arn:aws:lambda:eu-west-1:123456789012:function:authorize:live";
    private const string Role = "arn:aws:iam::123456789012:role/extauthz";
    private const string PodToken = "pod-token-0123456789";
    private const string SessionToken = "IQoJ/session+token==";

    private static readonly string Expiration = DateTime.UtcNow.AddHours(6).ToString("s", CultureInfo.InvariantCulture) + "Z";

    private readonly TempFolder _folder = new();
    private StubServer _lambda = null!;
    private StubServer _source = null!;

    private string TokenFile => _folder.Write("token", PodToken);

    public async ValueTask InitializeAsync()
    {
        (_lambda, _source) = (await StubServer.Start(), await StubServer.Start());
        _lambda.Reply(new { isAuthorized = true });
    }

    public async ValueTask DisposeAsync()
    {
        await _lambda.DisposeAsync();
        await _source.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task Invoke_KeysInTheEnvironment_IsSignedAsBotocoreWould()
    {
        await using var service = await Start(new() { ["AWS_ACCESS_KEY_ID"] = "AKIDSTATIC", ["AWS_SECRET_ACCESS_KEY"] = Signers.Secret });

        Assert.Equal((200, "allowed"), (await service.Check("GET /caf%C3%A9")).Outcome);

        Assert.Equal($"/2015-03-31/functions/{Uri.EscapeDataString(Function)}/invocations", _lambda.Requests[0].Target);
        await AssertBotocoreAgrees("AKIDSTATIC", null);
    }

    [Fact]
    [Slow]
    public async Task Invoke_Irsa_TradesThePodsTokenAtStsOnceStsAccepts()
    {
        _source.Handler = (_, response) => SendXml(response, 403, $"""
            <ErrorResponse><Error><Code>AccessDenied</Code><Message>Not for {PodToken}</Message></Error></ErrorResponse>
            """);
        await using var service = await Start(new()
        {
            ["AWS_ROLE_ARN"] = Role,
            ["AWS_WEB_IDENTITY_TOKEN_FILE"] = TokenFile,
            ["AWS_ENDPOINT_URL_STS"] = _source.Url,
        });
        Assert.Empty(_source.Requests);
        var refused = Request.Get("/a");
        Assert.Equal((500, "authorizer_failed"), (await service.Check(refused)).Outcome);
        Assert.Contains("no AWS credentials (AccessDenied)", (await service.WaitForDecision(refused))["detail"]);

        _source.Forget();
        _source.Handler = (_, response) => SendXml(response, 200, $"""
            <AssumeRoleWithWebIdentityResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/">
              <AssumeRoleWithWebIdentityResult><Credentials>
                <AccessKeyId>ASIAIRSA</AccessKeyId><SecretAccessKey>{Signers.Secret}</SecretAccessKey>
                <SessionToken>{SessionToken}</SessionToken><Expiration>{Expiration}</Expiration>
              </Credentials></AssumeRoleWithWebIdentityResult>
            </AssumeRoleWithWebIdentityResponse>
            """);
        await AssertManyAreAllowed(service);

        var form = HttpUtility.ParseQueryString(Assert.Single(_source.Requests).Body);
        Assert.Equal(("AssumeRoleWithWebIdentity", Role, PodToken), (form["Action"], form["RoleArn"], form["WebIdentityToken"]));
        await AssertBotocoreAgrees("ASIAIRSA", SessionToken);

        // Only our own client has this mark. The one that the SDK finds by reflection is missing from the native binary.
        Assert.Contains("app/extauthz", _source.Requests[0].Headers["user-agent"]);
    }

    [Fact]
    [Slow]
    public async Task Invoke_PodIdentity_AsksTheAgentOnce()
    {
        _source.Reply(new { AccessKeyId = "ASIAPOD", SecretAccessKey = Signers.Secret, Token = SessionToken, Expiration });
        await using var service = await Start(new()
        {
            ["AWS_CONTAINER_CREDENTIALS_FULL_URI"] = $"{_source.Url}/v1/credentials",
            ["AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE"] = TokenFile,
        });

        await AssertManyAreAllowed(service);

        Assert.Equal(PodToken, Assert.Single(_source.Requests).Headers["authorization"]);
        await AssertBotocoreAgrees("ASIAPOD", SessionToken);
    }

    [Fact]
    [Slow]
    public async Task Invoke_NoCredentials_FailsWithoutCallingLambda()
    {
        await using var service = await Start([]);
        var request = Request.Get("/a");

        Assert.Equal((500, "authorizer_failed"), (await service.Check(request)).Outcome);

        Assert.Contains("no AWS credentials", (await service.WaitForDecision(request))["detail"]);
        Assert.Empty(_lambda.Requests);
        Assert.Empty(_source.Requests);
    }

    [Fact]
    [Slow]
    public async Task Invoke_CarriesTheTrace_AndAFailureNamesLambdasErrorType()
    {
        _lambda.Handler = (_, response) =>
        {
            response.Headers["x-amzn-ErrorType"] = "UnrecognizedClientException";
            return StubServer.Send(response, new { message = $"The token {SessionToken} is invalid" }, 403);
        };
        await using var service = await Start(new() { ["AWS_ACCESS_KEY_ID"] = "AKIDSTATIC", ["AWS_SECRET_ACCESS_KEY"] = Signers.Secret });
        var request = Request.Get("/a").CallHeader("traceparent", "00-5759e988bd862e3fe1be46a994272793-53995c3f42cd8ad8-01");

        Assert.Equal((500, "authorizer_failed"), (await service.Check(request)).Outcome);

        var call = Assert.Single(_lambda.Requests);
        var spanId = call.Headers["traceparent"]!.Split('-')[2];
        Assert.Equal($"Root=1-5759e988-bd862e3fe1be46a994272793;Parent={spanId};Sampled=1", call.Headers["x-amzn-trace-id"]);
        Assert.StartsWith("Root=1-5759e988-bd862e3fe1be46a994272793;", (string?)call.Json["headers"]!["x-amzn-trace-id"]);
        var detail = (await service.WaitForDecision(request))["detail"];
        Assert.Contains("403 UnrecognizedClientException", detail);
        Assert.DoesNotContain("lambda:InvokeFunction", detail);
    }

    [Fact]
    [Slow]
    public async Task Invoke_ProfileWithAChainOfRoles_AssumesEachWithItsSource()
    {
        _source.Handler = (call, response) => SendAssumedRole(response, call.Body.Contains("first") ? "ASIAFIRST" : "ASIASECOND");
        await using var service = await StartWithProfiles($"""
            [profile keys]
            aws_access_key_id = AKIDSOURCE
            aws_secret_access_key = {Signers.Secret}
            [profile middle]
            role_arn = {Role}-first
            source_profile = keys
            [profile work]
            role_arn = {Role}-second
            source_profile = middle
            external_id = partner
            """);

        await AssertManyAreAllowed(service);

        Assert.Collection(
            _source.Requests,
            first => Assert.Contains("Credential=AKIDSOURCE/", first.Headers["authorization"]),
            second => Assert.Contains("Credential=ASIAFIRST/", second.Headers["authorization"]));
        Assert.Equal("partner", HttpUtility.ParseQueryString(_source.Requests[1].Body)["ExternalId"]);
        Assert.All(_source.Requests, call => Assert.Contains("app/extauthz", call.Headers["user-agent"]));
        await AssertBotocoreAgrees("ASIASECOND", SessionToken);
    }

    [Theory]
    [Slow]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Invoke_SsoProfile_UsesTheTokenOfTheLastLogin_AndRefreshesIt(bool hasExpired)
    {
        var roleCredentials = new
        {
            accessKeyId = "ASIASSO",
            secretAccessKey = Signers.Secret,
            sessionToken = SessionToken,
            expiration = DateTimeOffset.UtcNow.AddHours(6).ToUnixTimeMilliseconds(),
        };
        _source.Handler = (call, response) => call.Target == "/token"
            ? StubServer.Send(response, new { accessToken = "refreshed", expiresIn = 3600, refreshToken = "next", tokenType = "Bearer" })
            : StubServer.Send(response, new { roleCredentials });
        WriteSsoLogin("company", expiresAt: hasExpired ? "2020-01-01T00:00:00Z" : Expiration);
        await using var service = await StartWithProfiles("""
            [sso-session company]
            sso_start_url = https://company.example/start
            sso_region = eu-west-1
            [profile work]
            sso_session = company
            sso_account_id = 123456789012
            sso_role_name = Developer
            """);

        await AssertManyAreAllowed(service);

        Assert.Equal(hasExpired ? "refreshed" : "cached", _source.Requests[^1].Headers["x-amz-sso_bearer_token"]);
        Assert.All(_source.Requests, call => Assert.Contains("app/extauthz", call.Headers["user-agent"]));
        await AssertBotocoreAgrees("ASIASSO", SessionToken);
    }

    private static Task SendAssumedRole(HttpResponse response, string keyId) => SendXml(response, 200, $"""
        <AssumeRoleResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/">
          <AssumeRoleResult><Credentials>
            <AccessKeyId>{keyId}</AccessKeyId><SecretAccessKey>{Signers.Secret}</SecretAccessKey>
            <SessionToken>{SessionToken}</SessionToken><Expiration>{Expiration}</Expiration>
          </Credentials></AssumeRoleResult>
        </AssumeRoleResponse>
        """);

    private static Task SendXml(HttpResponse response, int status, string xml)
    {
        (response.StatusCode, response.ContentType) = (status, "text/xml");
        return response.WriteAsync(xml);
    }

    private static async Task AssertManyAreAllowed(Service service) => Assert.All(
        await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => service.Check("GET /a"))),
        answer => Assert.Equal((200, "allowed"), answer.Outcome));

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Security", "CA5350", Justification = "The AWS CLI names the file by SHA-1.")]
    private void WriteSsoLogin(string session, string expiresAt)
    {
        var name = Convert.ToHexStringLower(SHA1.HashData(Encoding.UTF8.GetBytes(session)));
        _folder.Write($".aws/sso/cache/{name}.json", $$"""
            {
              "startUrl": "https://company.example/start", "region": "eu-west-1", "accessToken": "cached", "expiresAt": "{{expiresAt}}",
              "clientId": "cli", "clientSecret": "cli-secret", "registrationExpiresAt": "{{Expiration}}", "refreshToken": "refresh"
            }
            """);
    }

    private Task<Service> StartWithProfiles(string profiles) => Start(new()
    {
        ["HOME"] = _folder.Root,
        ["AWS_PROFILE"] = "work",
        ["AWS_CONFIG_FILE"] = _folder.Write(".aws/config", profiles),
        ["AWS_SHARED_CREDENTIALS_FILE"] = _folder.Write(".aws/credentials", ""),
        ["AWS_ENDPOINT_URL"] = _source.Url,
    });

    private async Task<Service> Start(Dictionary<string, string?> environment)
    {
        // Should the SDK overlook a setting, its call must still end on loopback.
        environment["AWS_EC2_METADATA_SERVICE_ENDPOINT"] = _source.Url;
        environment["https_proxy"] = environment["HTTPS_PROXY"] = $"http://127.0.0.1:{Ports.Closed}";
        environment["no_proxy"] = environment["NO_PROXY"] = "127.0.0.1";
        environment["AWS_REGION"] = "eu-west-1";
        var service = await Service.Start(
            $$"""
            authorizers:
              custom: {type: lambda, function: "{{Function}}", endpoint: "{{_lambda.Url}}", simpleResponses: true, timeout: 29s}
            routes:
              GET /{name}: {authorizer: custom}
            """,
            new ServiceOptions { Environment = environment });
        Array.ForEach([Signers.Secret, SessionToken, PodToken], service.Secrets.Add);
        return service;
    }

    private async Task AssertBotocoreAgrees(string keyId, string? token)
    {
        var call = _lambda.Requests[0];
        var signed = await Signers.Botocore(new Unsigned(call.Method, call.Target)
        {
            Host = call.Headers["host"]!,
            Headers = call.Headers
                .Where(header => header.Name == "content-type" || header.Name.StartsWith("x-amz-", StringComparison.Ordinal))
                .ToDictionary(),
            Body = call.Bytes,
            KeyId = keyId,
            Token = token,
            Region = "eu-west-1",
            Service = "lambda",
            Timestamp = call.Headers["x-amz-date"],
        });

        Assert.Equal(token, call.Headers["x-amz-security-token"]);
        Assert.Equal(new HeaderList(signed[0].Headers)["authorization"], call.Headers["authorization"]);
    }
}
