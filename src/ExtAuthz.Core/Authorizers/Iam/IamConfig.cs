using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Settings;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Core.Authorizers.Iam;

/// <summary>An <c>iam</c> authorizer.</summary>
internal sealed class IamConfig(Section section, string region, int maxBodyBytes)
    : AuthorizerConfig(section, "iam", [VariableOrigin.Signer], region)
{
    public required IReadOnlyList<SigningPrincipal> Principals { get; init; }

    /// <summary>By access key, for the principals that have one.</summary>
    public required IReadOnlyDictionary<string, PolicyDocument> Policies { get; init; }

    public override bool MayGivePolicies => Policies.Count > 0;

    public override IEnumerable<string> PrincipalArns => Principals.Select(principal => principal.Arn);

    public override IEnumerable<PolicyDocument> CallerPolicies => Policies.Values.Distinct();

    public override TimeSpan LongestWait => TimeSpan.Zero;

    public override IReadOnlyList<Variable> CredentialSources => [IdentitySources.Authorization];

    public override int? MaxBodyBytes => maxBodyBytes;

    private ILookup<string, SigningPrincipal> PrincipalsByArn => field ??= Principals.ToLookup(principal => principal.Arn);

    public override IAuthorizer CreateAuthorizer(AuthorizerServices services) =>
        new IamAuthorizer(this, new SignatureVerifier(Principals, region, maxBodyBytes));

    public override AuthorizerResult AuthorizeCase(CaseCredentials credentials, CheckContext context)
    {
        if (credentials.Principal is not { } arn)
        {
            return new AuthorizerResult(new Denial(Reason.MissingIdentity, "the case has no `principal`"));
        }

        if (PrincipalsByArn[arn].FirstOrDefault() is not { } signer)
        {
            return new AuthorizerResult(new Denial(Reason.UnknownKey, $"{SafeText.Quote(arn)} is not among the principals"));
        }

        return new AuthorizerResult(IdentityOf(signer));
    }

    public override GatewayResponse? ResponseFor(Reason reason, CheckContext context) => context.ApiType switch
    {
        ApiType.Http => reason.Status == 401 ? GatewayResponse.Plain(403) : null,
        ApiType.Rest or ApiType.WebSocket => RestApiResponseFor(reason),
    };

    public override IEnumerable<Diagnostic> FindWarnings(AuthorizerUsage usage)
    {
        if (usage.ApiHasResourcePolicy || Policies.Count > 0)
        {
            return [];
        }

        return usage.Routes
            .Where(route => !route.HasGrants)
            .Select(route => route.NobodyCanCall("no policy or grant allows it", "add `grantInvoke`, or give a principal a `policy`"));
    }

    public IamIdentity IdentityOf(SigningPrincipal principal) =>
        new(new AwsSigner(principal.Arn, principal.AccessKeyId)) { Policy = Policies.GetValueOrDefault(principal.AccessKeyId) };

    private static GatewayResponse? RestApiResponseFor(Reason reason) => reason switch
    {
        Reason.MissingIdentity => RestApiResponses.MissingToken,
        Reason.MalformedToken => RestApiResponses.Error(
            403, "IncompleteSignatureException", "Invalid key=value pair (missing equal-sign) in Authorization header"),
        Reason.UnknownKey => RestApiResponses.Error(403, "AccessDeniedException", "The security token included in the request is invalid."),
        Reason.BadSignature or Reason.BadBody => RestApiResponses.Error(
            403, "InvalidSignatureException", "The request signature we calculated does not match the signature you provided."),
        _ => null,
    };
}
