using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Decisions;

namespace ExtAuthz.Core.ApiTypes;

/// <summary>A REST API's own answers. Clients match on their text, and some spell their one member <c>Message</c>.</summary>
internal sealed record GatewayResponse(int Status, string? ErrorType, string? Message, string Member = "message")
{
    private static readonly GatewayResponse MissingToken = new(403, "MissingAuthenticationTokenException", "Missing Authentication Token");
    private static readonly GatewayResponse Unauthorized = new(401, "UnauthorizedException", "Unauthorized");

    /// <summary>Null for a refusal that API Gateway does not have.</summary>
    public static GatewayResponse? For(Refusal refusal, Check check) => (refusal.Reason.Name, check.Route?.Authorizer) switch
    {
        ("no_stage" or "no_route", _) => MissingToken,
        ("policy_denied", _) => AccessDenied(PolicyMessage(refusal.Policy, check)),
        ("bad_api_key", _) => new(403, "ForbiddenException", "Forbidden"),
        ("throttled", _) => new(429, "TooManyRequestsException", "Too Many Requests"),
        ("quota_exceeded", _) => new(429, "LimitExceededException", "Limit Exceeded"),
        ("authorizer_failed", _) => new(500, "AuthorizerConfigurationException", null),
        ("missing_identity", IamConfig) => MissingToken,
        ("malformed_token", IamConfig) =>
            new(403, "IncompleteSignatureException", "Invalid key=value pair (missing equal-sign) in Authorization header"),
        ("unknown_key", IamConfig) => new(403, "AccessDeniedException", "The security token included in the request is invalid."),
        ("signature_expired", _) => new(403, "InvalidSignatureException", "Signature expired"),
        ("bad_signature" or "bad_body", IamConfig) =>
            new(403, "InvalidSignatureException", "The request signature we calculated does not match the signature you provided."),
        ("expired", TokenConfig { IsUserPool: true }) => Unauthorized with { Message = "The incoming token has expired" },
        ("missing_scope", TokenConfig { IsUserPool: true }) => Unauthorized,
        _ => refusal.Reason.Status switch { 401 => Unauthorized, 403 => AccessDenied("Access Denied"), _ => null },
    };

    private static GatewayResponse AccessDenied(string message) => new(403, "AccessDeniedException", message, "Message");

    private static string PolicyMessage(PolicyRefusal policy, Check check)
    {
        if (check.Identity is FunctionIdentity && policy is PolicyRefusal.ExplicitDeny or PolicyRefusal.NoAllow)
        {
            return "User is not authorized to access this resource " + (policy == PolicyRefusal.ExplicitDeny
                ? "with an explicit deny in an identity-based policy"
                : "because no identity-based policy allows the execute-api:Invoke action");
        }

        var account = check.Api.AccountId;
        var resource = check.Api.Arn.Replace($":{account}:", $":********{account[^4..]}:") + check.Resource[check.Api.Arn.Length..];
        var user = check.PrincipalArn ?? "anonymous";
        return $"User: {user} is not authorized to perform: execute-api:Invoke on resource: {resource}" + policy switch
        {
            PolicyRefusal.ExplicitDeny or PolicyRefusal.ResourceDeny => " with an explicit deny",
            PolicyRefusal.NoResourceAllow => " because no resource-based policy allows the execute-api:Invoke action",
            _ => "",
        };
    }
}
