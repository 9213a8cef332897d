using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Core.Responses;

/// <summary>A REST API's error responses. A WebSocket handshake gets them too.</summary>
internal static class RestApiResponses
{
    public static readonly GatewayResponse MissingToken = Error(403, "MissingAuthenticationTokenException", "Missing Authentication Token");
    public static readonly GatewayResponse Unauthorized = Error(401, "UnauthorizedException", "Unauthorized");

    public static GatewayResponse Error(int status, string errorType, string? message) => new(status, message) { ErrorType = errorType };

    public static GatewayResponse For(Denial denial, CheckContext context) => denial.Reason switch
    {
        Reason.NoRoute => MissingToken,
        Reason.PolicyDenied => AccessDenied(PolicyMessage(denial.Policy, context)),
        Reason.UnknownHost or Reason.NoBasePath or Reason.NoStage or Reason.BadApiKey => Error(403, "ForbiddenException", "Forbidden"),
        Reason.Throttled => Error(429, "TooManyRequestsException", "Too Many Requests"),
        Reason.QuotaExceeded => Error(429, "LimitExceededException", "Limit Exceeded"),
        Reason.AuthorizerFailed => Error(500, "AuthorizerConfigurationException", message: null),
        Reason.SignatureExpired => Error(403, "InvalidSignatureException", "Signature expired"),
        var other => ForStatus(other.Status),
    };

    private static GatewayResponse ForStatus(int status) => status switch
    {
        401 => Unauthorized,
        403 => AccessDenied("Access Denied"),
        _ => GatewayResponse.Plain(status),
    };

    private static GatewayResponse AccessDenied(string message) =>
        Error(403, "AccessDeniedException", message) with { MessageMember = "Message" };

    private static string PolicyMessage(PolicyDenialKind kind, CheckContext context)
    {
        const string NotAuthorized = "User is not authorized to access this resource";
        var isAuthorizersPolicy = context.Identity is { AuthorizerDecidesAccess: true };
        return kind switch
        {
            PolicyDenialKind.ExplicitDeny when isAuthorizersPolicy => $"{NotAuthorized} with an explicit deny in an identity-based policy",
            PolicyDenialKind.NoAllow when isAuthorizersPolicy =>
                $"{NotAuthorized} because no identity-based policy allows the execute-api:Invoke action",
            PolicyDenialKind.ExplicitDeny or PolicyDenialKind.ResourceDeny => $"{CannotInvoke(context)} with an explicit deny",
            PolicyDenialKind.NoResourceAllow =>
                $"{CannotInvoke(context)} because no resource-based policy allows the execute-api:Invoke action",
            PolicyDenialKind.NoAllow => CannotInvoke(context),
        };
    }

    // AWS shows only the last four digits of the API's account.
    private static string CannotInvoke(CheckContext context)
    {
        var api = context.Api;
        var maskedApiArn = api.Arn.Replace($":{api.AccountId}:", $":********{api.AccountId[^4..]}:");
        var resource = maskedApiArn + context.Resource[api.Arn.Length..];
        return $"User: {context.PrincipalArn ?? "anonymous"} is not authorized to perform: execute-api:Invoke on resource: {resource}";
    }
}
