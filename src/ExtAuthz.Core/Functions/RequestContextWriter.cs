using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Functions;

/// <summary>Writes an event's <c>requestContext</c>, in each of API Gateway's formats.</summary>
internal sealed class RequestContextWriter(Utf8JsonWriter json, CheckContext context, ProxiedRequest? proxied)
{
    // Only AWS knows these.
    private static readonly string[] NullIdentityMembers =
        ["cognitoAuthenticationProvider", "cognitoAuthenticationType", "cognitoIdentityId", "cognitoIdentityPoolId", "principalOrgId"];

    /// <summary>A route's own <c>path</c> replaces the stage too.</summary>
    public string PathWithStage
    {
        get
        {
            if (proxied?.RewrittenPath is { } rewritten)
            {
                return context.ApiType.EventPath(RequestPath.Parse(rewritten, context.ApiType.Slashes));
            }

            return context.ContextPathPrefix + context.ApiType.EventPath(context.Path);
        }
    }

    private long EpochMilliseconds => context.Now.ToUnixTimeMilliseconds();

    public void WriteHttpV2()
    {
        json.WriteStartObject("requestContext");
        WriteApiAndDomain();
        if (context.ClientCertificate is not null)
        {
            json.WriteStartObject("authentication");
            WriteClientCertificate();
            json.WriteEndObject();
        }

        if (proxied is not null)
        {
            AuthorizerMember.WriteHttpV2(json, context);
        }

        json.WriteStartObject("http");
        json.WriteString("method", context.Request.Method);
        json.WriteString("path", PathWithStage);
        json.WriteString("protocol", CheckContext.Protocol);
        json.WriteString("sourceIp", context.SourceIp ?? "");
        json.WriteString("userAgent", context.UserAgent ?? "");
        json.WriteEndObject();

        json.WriteString("requestId", context.RequestId);
        json.WriteString("routeKey", context.RouteKey!.Text);
        json.WriteString("stage", context.Stage!.Name);
        json.WriteString("time", context.RequestTime);
        json.WriteNumber("timeEpoch", EpochMilliseconds);
        json.WriteEndObject();
    }

    /// <summary>For payload format 1.0 and for REST APIs.</summary>
    public void WriteHttpV1OrRest()
    {
        json.WriteStartObject("requestContext");
        WriteApiAndDomain();
        WriteRequestIdsAndTime();
        WriteIdentity();
        if (proxied is not null)
        {
            AuthorizerMember.WriteHttpV1OrRest(json, context);
        }

        if (context.ApiType == ApiType.Rest)
        {
            json.WriteString("deploymentId", context.DeploymentId);
            WriteCustomDomain();
        }

        json.WriteString("httpMethod", context.Request.Method);
        json.WriteString("path", PathWithStage);
        json.WriteString("protocol", CheckContext.Protocol);
        json.WriteString("resourceId", context.ResourceId);
        json.WriteString("resourcePath", context.RouteKey!.Path);
        json.WriteString("stage", context.Stage!.Name);
        json.WriteEndObject();
    }

    public void WriteConnect()
    {
        json.WriteStartObject("requestContext");
        json.WriteString("routeKey", "$connect");
        json.WriteString("eventType", "CONNECT");
        json.WriteString("messageDirection", "IN");
        json.WriteString("apiId", context.Api.Id);
        json.WriteString("domainName", context.Request.Host);
        json.WriteString("stage", context.Stage!.Name);
        json.WriteString("connectionId", ShortId.New());
        json.WriteNumber("connectedAt", EpochMilliseconds);
        WriteRequestIdsAndTime();

        json.WriteStartObject("identity");
        json.WriteString("sourceIp", context.SourceIp ?? "");
        WriteClientCertificate();
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private void WriteCustomDomain()
    {
        if (context.Domain is { } domain)
        {
            json.WriteStartObject("customDomain");
            json.WriteString("basePathMatched", domain.Key);
            json.WriteEndObject();
        }
    }

    private void WriteApiAndDomain()
    {
        json.WriteString("accountId", context.Api.AccountId);
        json.WriteString("apiId", context.Api.Id);
        json.WriteString("domainName", context.Request.Host);
        json.WriteString("domainPrefix", context.DomainPrefix);
    }

    private void WriteRequestIdsAndTime()
    {
        json.WriteString("requestId", context.RequestId);
        json.WriteString("extendedRequestId", context.ExtendedRequestId);
        json.WriteString("requestTime", context.RequestTime);
        json.WriteNumber("requestTimeEpoch", EpochMilliseconds);
    }

    private void WriteIdentity()
    {
        json.WriteStartObject("identity");
        WriteSigner();
        foreach (var name in NullIdentityMembers)
        {
            json.WriteNull(name);
        }

        if (context.ApiType == ApiType.Http)
        {
            json.WriteNull("cognitoAmr");
        }

        json.WriteString("sourceIp", context.SourceIp ?? "");
        json.WriteString("userAgent", context.UserAgent);
        if (context.ApiType == ApiType.Rest && context.ApiKey is { } apiKey)
        {
            json.WriteString("apiKey", apiKey.Value);
            json.WriteString("apiKeyId", apiKey.Id);
        }

        WriteClientCertificate();
        json.WriteEndObject();
    }

    // Null unless the request was signed. Only AWS knows a user's unique id, so the key's id stands in for it.
    private void WriteSigner()
    {
        var signer = context.Identity?.Signer;
        json.WriteString("accessKey", signer?.AccessKeyId);
        json.WriteString("accountId", signer?.AccountId);
        json.WriteString("caller", signer?.AccessKeyId);
        json.WriteString("user", signer?.AccessKeyId);
        json.WriteString("userArn", signer?.Arn);
    }

    private void WriteClientCertificate()
    {
        if (context.ClientCertificate is not { } certificate)
        {
            return;
        }

        json.WriteStartObject("clientCert");
        json.WriteString("clientCertPem", certificate.Pem);
        json.WriteString("subjectDN", certificate.SubjectDN);
        json.WriteString("issuerDN", certificate.IssuerDN);
        json.WriteString("serialNumber", certificate.SerialNumber);
        json.WriteStartObject("validity");
        json.WriteString("notBefore", certificate.NotBefore);
        json.WriteString("notAfter", certificate.NotAfter);
        json.WriteEndObject();
        json.WriteEndObject();
    }
}
