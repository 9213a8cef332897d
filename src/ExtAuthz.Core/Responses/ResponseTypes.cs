using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Core.Responses;

/// <summary>
/// API Gateway's gateway response types, which are the keys of <c>responses</c>.
/// See https://docs.aws.amazon.com/apigateway/latest/developerguide/supported-gateway-response-types.html
/// </summary>
internal static class ResponseTypes
{
    public const string AccessDenied = "ACCESS_DENIED";
    public const string ApiConfigurationError = "API_CONFIGURATION_ERROR";
    public const string AuthorizerConfigurationError = "AUTHORIZER_CONFIGURATION_ERROR";
    public const string AuthorizerFailure = "AUTHORIZER_FAILURE";
    public const string Default4xx = "DEFAULT_4XX";
    public const string Default5xx = "DEFAULT_5XX";
    public const string IntegrationFailure = "INTEGRATION_FAILURE";
    public const string IntegrationTimeout = "INTEGRATION_TIMEOUT";
    public const string InvalidApiKey = "INVALID_API_KEY";
    public const string InvalidSignature = "INVALID_SIGNATURE";
    public const string MissingAuthenticationToken = "MISSING_AUTHENTICATION_TOKEN";
    public const string QuotaExceeded = "QUOTA_EXCEEDED";
    public const string ResourceNotFound = "RESOURCE_NOT_FOUND";
    public const string Throttled = "THROTTLED";
    public const string Unauthorized = "UNAUTHORIZED";

    /// <summary>Types that no request here ends in, or that API Gateway does not let users change either.</summary>
    public static readonly string[] Unused =
        ["BAD_REQUEST_BODY", "BAD_REQUEST_PARAMETERS", "EXPIRED_TOKEN", "REQUEST_TOO_LARGE", "UNSUPPORTED_MEDIA_TYPE", "WAF_FILTERED"];

    public static readonly string[] Used =
    [
        Unauthorized, AccessDenied, ApiConfigurationError, AuthorizerConfigurationError, AuthorizerFailure, Default4xx, Default5xx,
        IntegrationFailure, IntegrationTimeout, InvalidApiKey, InvalidSignature, MissingAuthenticationToken, QuotaExceeded,
        ResourceNotFound, Throttled,
    ];

    /// <summary>The types that fit a denial, the best first. With none, only the fallback of its status applies.</summary>
    /// <param name="reason">Why it was denied.</param>
    /// <param name="status">Of its usual response.</param>
    /// <param name="takesSignature">True on an <c>iam</c> route.</param>
    /// <param name="context">The check.</param>
    public static string[] Of(Reason reason, int status, bool takesSignature, CheckContext context) => reason switch
    {
        Reason.UnknownHost or Reason.NoBasePath or Reason.NoStage => [],

        // An HTTP API answers both with one 404, which must not tell a client that a protected route is near.
        Reason.NoRoute or Reason.NearMiss when context.ApiType == ApiType.Http => [MissingAuthenticationToken, ResourceNotFound],
        Reason.NoRoute => [MissingAuthenticationToken],
        Reason.NearMiss => [ResourceNotFound],
        Reason.MissingIdentity when takesSignature => [MissingAuthenticationToken],
        Reason.MalformedToken or Reason.BadSignature or Reason.BadBody or Reason.SignatureExpired when takesSignature => [InvalidSignature],
        Reason.BadApiKey => [InvalidApiKey],
        Reason.Throttled => [Throttled],
        Reason.QuotaExceeded => [QuotaExceeded],

        // One reason covers a function that fails and one that cannot be reached.
        Reason.AuthorizerFailed => [AuthorizerFailure, AuthorizerConfigurationError],
        _ when status == 401 => [Unauthorized],
        _ when status == 403 => [AccessDenied],
        _ => [],
    };

    public static string FallbackFor(int status) => status >= 500 ? Default5xx : Default4xx;
}
