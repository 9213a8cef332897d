namespace ExtAuthz.Core.Decisions;

/// <summary>The closed list of reasons, the same in spans, metrics, logs, metadata and <c>explain</c>.</summary>
internal sealed class Reason
{
    private static readonly List<Reason> Known = [];

    public static readonly Reason Allowed = new("allowed", 200);
    public static readonly Reason Preflight = new("preflight", 204);
    public static readonly Reason BadRequest = new("bad_request", 400);
    public static readonly Reason BadPath = new("bad_path", 400);
    public static readonly Reason BadMethod = new("bad_method", 400);
    public static readonly Reason NoStage = new("no_stage", 404);
    public static readonly Reason NoRoute = new("no_route", 404);
    public static readonly Reason NearMiss = new("near_miss", 404);
    public static readonly Reason MissingIdentity = new("missing_identity", 401);
    public static readonly Reason RepeatedIdentity = new("repeated_identity", 401);
    public static readonly Reason MalformedToken = new("malformed_token", 401);
    public static readonly Reason BadAlgorithm = new("bad_algorithm", 401);
    public static readonly Reason UnknownKey = new("unknown_key", 401);
    public static readonly Reason BadSignature = new("bad_signature", 401);
    public static readonly Reason WrongIssuer = new("wrong_issuer", 401);
    public static readonly Reason WrongAudience = new("wrong_audience", 401);
    public static readonly Reason WrongTokenUse = new("wrong_token_use", 401);
    public static readonly Reason Expired = new("expired", 401);
    public static readonly Reason NotYetValid = new("not_yet_valid", 401);
    public static readonly Reason KeysUnavailable = new("keys_unavailable", 503);
    public static readonly Reason MissingScope = new("missing_scope", 403);
    public static readonly Reason UserInfoRejected = new("userinfo_rejected", 401);
    public static readonly Reason UserInfoUnavailable = new("userinfo_unavailable", 503);
    public static readonly Reason RuleFailed = new("rule_failed", 403);
    public static readonly Reason AuthorizerDenied = new("authorizer_denied", 403);
    public static readonly Reason AuthorizerUnauthorized = new("authorizer_unauthorized", 401);
    public static readonly Reason AuthorizerFailed = new("authorizer_failed", 500);
    public static readonly Reason ArnTooLong = new("arn_too_long", 414);
    public static readonly Reason PolicyDenied = new("policy_denied", 403);
    public static readonly Reason SignatureExpired = new("signature_expired", 403);
    public static readonly Reason BadBody = new("bad_body", 403);
    public static readonly Reason BadApiKey = new("bad_api_key", 403);
    public static readonly Reason Throttled = new("throttled", 429);
    public static readonly Reason QuotaExceeded = new("quota_exceeded", 429);
    public static readonly Reason HeadersTooLarge = new("headers_too_large", 500);
    public static readonly Reason Cancelled = new("cancelled", 503);
    public static readonly Reason InternalError = new("internal_error", 500);

    private Reason(string name, int status)
    {
        (Name, Status) = (name, status);
        Known.Add(this);
    }

    public static IReadOnlyList<Reason> All => Known;

    public string Name { get; }

    /// <summary>The usual status. An API type may answer otherwise.</summary>
    public int Status { get; }

    public override string ToString() => Name;
}
