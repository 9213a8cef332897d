namespace ExtAuthz.Core.Denials;

/// <summary>The public name and the usual status of each <see cref="Reason"/>.</summary>
internal static class Reasons
{
    public static readonly IReadOnlyList<Reason> All = Enum.GetValues<Reason>();

    extension(Reason reason)
    {
        public string Name => Describe(reason).Name;

        /// <summary>The usual status. An API type or an authorizer may answer with another.</summary>
        public int Status => Describe(reason).Status;
    }

    private static (string Name, int Status) Describe(Reason reason) => reason switch
    {
        Reason.Allowed => ("allowed", 200),
        Reason.Preflight => ("preflight", 204),
        Reason.BadRequest => ("bad_request", 400),
        Reason.BadPath => ("bad_path", 400),
        Reason.BadMethod => ("bad_method", 400),
        Reason.UnknownHost => ("unknown_host", 403),
        Reason.NoBasePath => ("no_base_path", 403),
        Reason.NoStage => ("no_stage", 404),
        Reason.NoRoute => ("no_route", 404),
        Reason.NearMiss => ("near_miss", 404),
        Reason.MissingIdentity => ("missing_identity", 401),
        Reason.RepeatedIdentity => ("repeated_identity", 401),
        Reason.MalformedToken => ("malformed_token", 401),
        Reason.BadAlgorithm => ("bad_algorithm", 401),
        Reason.UnknownKey => ("unknown_key", 401),
        Reason.BadSignature => ("bad_signature", 401),
        Reason.WrongIssuer => ("wrong_issuer", 401),
        Reason.WrongAudience => ("wrong_audience", 401),
        Reason.WrongTokenUse => ("wrong_token_use", 401),
        Reason.Expired => ("expired", 401),
        Reason.NotYetValid => ("not_yet_valid", 401),
        Reason.KeysUnavailable => ("keys_unavailable", 503),
        Reason.InactiveToken => ("inactive_token", 401),
        Reason.IntrospectionUnavailable => ("introspection_unavailable", 503),
        Reason.MissingScope => ("missing_scope", 403),
        Reason.UserInfoRejected => ("userinfo_rejected", 401),
        Reason.UserInfoUnavailable => ("userinfo_unavailable", 503),
        Reason.RuleFailed => ("rule_failed", 403),
        Reason.AuthorizerDenied => ("authorizer_denied", 403),
        Reason.AuthorizerUnauthorized => ("authorizer_unauthorized", 401),
        Reason.AuthorizerFailed => ("authorizer_failed", 500),
        Reason.ArnTooLong => ("arn_too_long", 414),
        Reason.PolicyDenied => ("policy_denied", 403),
        Reason.SignatureExpired => ("signature_expired", 403),
        Reason.BadBody => ("bad_body", 403),
        Reason.BadApiKey => ("bad_api_key", 403),
        Reason.Throttled => ("throttled", 429),
        Reason.QuotaExceeded => ("quota_exceeded", 429),
        Reason.HeadersTooLarge => ("headers_too_large", 500),
        Reason.Cancelled => ("cancelled", 503),
        Reason.InternalError => ("internal_error", 500),
    };
}
