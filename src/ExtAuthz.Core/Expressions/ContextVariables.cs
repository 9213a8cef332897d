using System.Globalization;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>The variables whose name is fixed.</summary>
internal static class ContextVariables
{
    private static readonly Dictionary<string, Variable> ByName = [];

    static ContextVariables()
    {
        AddRequestVariables();
        AddCallerVariables();
        AddAwsOnlyVariables();
    }

    public static IEnumerable<string> Names => ByName.Keys;

    /// <param name="name">Without its dollar sign.</param>
    public static Variable? Find(string name) => ByName.GetValueOrDefault(name);

    private static void AddRequestVariables()
    {
        Add("request.path", context => context.HasPath ? context.Path.Decoded : null);
        Add("context.accountId", context => context.Api.AccountId);
        Add("context.apiId", context => context.Api.Id);
        Add("context.domainName", context => context.Request.Host);
        Add("context.domainPrefix", context => context.DomainPrefix);
        Add("context.httpMethod", context => context.Request.Method);
        Add("context.path", context => context.HasPath ? context.ContextPathPrefix + context.Path.Decoded : context.WirePath);
        Add("context.protocol", _ => CheckContext.Protocol);
        Add("context.requestId", context => context.RequestId);
        Add("context.extendedRequestId", context => context.ExtendedRequestId);
        Add("context.deploymentId", context => context.DeploymentId);
        Add("context.resourceId", context => context.ResourceId);
        Add("context.customDomain.basePathMatched", context => context.Domain?.Key);
        Add("context.requestTime", context => context.RequestTime);
        Add("context.requestTimeEpoch", context => context.Now.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture));
        Add("context.resourcePath", context => context.RouteKey?.Path);
        Add("context.routeKey", context => context.RouteKey?.Text);
        Add("context.stage", context => context.Stage?.Name, VariableOrigin.Stage);
        Add("context.identity.apiKey", context => context.ApiKey?.Value, VariableOrigin.ApiKey);
        Add("context.identity.apiKeyId", context => context.ApiKey?.Id);
        Add("context.identity.sourceIp", context => context.SourceIp);
        Add("context.identity.userAgent", context => context.UserAgent);
        Add("context.identity.clientCert.clientCertPem", context => context.ClientCertificate?.Pem);
        Add("context.identity.clientCert.subjectDN", context => context.ClientCertificate?.SubjectDN);
        Add("context.identity.clientCert.issuerDN", context => context.ClientCertificate?.IssuerDN);
        Add("context.identity.clientCert.serialNumber", context => context.ClientCertificate?.SerialNumber);
        Add("context.identity.clientCert.validity.notBefore", context => context.ClientCertificate?.NotBefore);
        Add("context.identity.clientCert.validity.notAfter", context => context.ClientCertificate?.NotAfter);
    }

    private static void AddCallerVariables()
    {
        Add("context.identity.accessKey", context => context.Identity?.Signer?.AccessKeyId, VariableOrigin.Signer);
        Add("context.identity.accountId", context => context.Identity?.Signer?.AccountId, VariableOrigin.Signer);
        Add("context.identity.caller", context => context.Identity?.Signer?.AccessKeyId, VariableOrigin.Signer);
        Add("context.identity.user", context => context.Identity?.Signer?.AccessKeyId, VariableOrigin.Signer);
        Add("context.identity.userArn", context => context.PrincipalArn, VariableOrigin.Signer);
        Add("context.authorizer.principalId", context => context.Identity?.Principal, VariableOrigin.AnyAuthorizer);
        Add("context.authorizer", AuthorizerContext, VariableOrigin.AnyAuthorizer);
    }

    // API Gateway leaves these empty too, unless the request came through the AWS feature that each describes.
    private static void AddAwsOnlyVariables()
    {
        string[] names =
        [
            "awsEndpointRequestId", "identity.cognitoAuthenticationProvider",
            "identity.cognitoAuthenticationType", "identity.cognitoIdentityId", "identity.cognitoIdentityPoolId",
            "identity.principalOrgId", "identity.vpcId", "identity.vpceId", "isCanaryRequest", "wafResponseCode", "webaclArn",
        ];
        foreach (var name in names)
        {
            Add("context." + name, _ => default, VariableOrigin.AwsOnly);
        }
    }

    private static Value AuthorizerContext(CheckContext context) =>
        context.Identity?.AuthorizerContext(context.ApiType, routeHasScopes: !context.RouteScopes.IsEmpty) ?? default;

    private static void Add(string name, Func<CheckContext, Value> read, VariableOrigin origin = VariableOrigin.Request) =>
        ByName.Add(name, new Variable("$" + name, origin, read));
}
