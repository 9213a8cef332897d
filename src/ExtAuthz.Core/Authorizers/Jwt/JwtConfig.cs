using System.Text.Json.Nodes;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>A <c>jwt</c> or <c>cognito</c> authorizer.</summary>
internal sealed class JwtConfig(Section section, string type, TransportSecurity security, IssuerConfig[] issuers, bool canLoadUserInfo)
    : AuthorizerConfig(
        section,
        type,
        [VariableOrigin.Claim, VariableOrigin.Token, VariableOrigin.UserInfo],
        [security.Fingerprint, .. issuers.Select(issuer => issuer.Keys?.Fingerprint)])
{
    public IssuerConfig[] Issuers { get; } = issuers;

    public TransportSecurity TransportSecurity { get; } = security;

    public bool IsUserPool => Type == "cognito";

    /// <summary>Null only for a user pool that accepts any of its clients.</summary>
    public required string[]? Audiences { get; init; }

    public required string? TokenUse { get; init; }

    public required BearerTokenSource TokenSource { get; init; }

    public required string[] Algorithms { get; init; }

    public required TimeSpan ClockSkew { get; init; }

    public required Uri? UserInfoUrl { get; init; }

    public override bool CanLoadUserInfo => canLoadUserInfo;

    public override bool MayGivePolicies => false;

    public override TimeSpan LongestWait => KeyDownloader.Timeout;

    public override IReadOnlyList<Variable> CredentialSources => [TokenSource.Variable];

    public override IEnumerable<IssuerKeys> IssuerKeys => Issuers.Select(issuer =>
        new IssuerKeys(issuer.Name, issuer.Keys ?? throw new InvalidOperationException("The config is not complete.")));

    public override IAuthorizer CreateAuthorizer(AuthorizerServices services) =>
        new JwtAuthorizer(this, IssuerKeys.ToDictionary(keys => keys.Issuer, services.KeysOf), services.DevKeys, services.Clock);

    public override JsonObject CreateDevClaims(DevTokenRequest request) => DevTokenClaims.For(this, request);

    public override UserPoolTerms? TermsForPool(string poolId)
    {
        // A pool has several issuer hosts, and an emulator has its own. All end in the pool's id.
        if (Array.Find(Issuers, each => each.Name.EndsWith($"/{poolId}", StringComparison.Ordinal)) is not { } issuer)
        {
            return null;
        }

        var followsRestRule = TokenUse is null && (IsUserPool || issuer.IsCognito);
        return new UserPoolTerms(Audiences, IsUserPool ? "clientIds" : "audience", TokenUse, followsRestRule);
    }

    public override AuthorizerResult AuthorizeCase(CaseCredentials credentials, CheckContext context) =>
        JwtCases.Authorize(this, credentials, context);

    public override GatewayResponse? ResponseFor(Reason reason, CheckContext context) => context.ApiType switch
    {
        ApiType.Http => BearerResponses.ForHttpApi(reason, context),
        ApiType.Rest or ApiType.WebSocket => IsUserPool ? UserPoolResponseFor(reason) : null,
    };

    public override IEnumerable<Diagnostic> FindWarnings(AuthorizerUsage usage)
    {
        if (UserInfoUrl is not null && !usage.Routes.Any(route => route.UsesUserInfo))
        {
            yield return Diagnostic.Warning(
                Position,
                $"the `userInfoUrl` of {SafeText.Quote(Name)} is never called, so a revoked token passes until it expires",
                "use `$context.authorizer.userInfo.N` in a rule or a header, or remove it");
        }

        if (TokenUse != "id")
        {
            yield break;
        }

        foreach (var route in usage.Routes.Where(route => route.HasScopes))
        {
            yield return route.NobodyCanCall("an ID token has no scopes", "remove `tokenUse` or the scopes");
        }
    }

    private static GatewayResponse? UserPoolResponseFor(Reason reason) => reason switch
    {
        Reason.Expired => RestApiResponses.Unauthorized with { Message = "The incoming token has expired" },
        Reason.MissingScope => RestApiResponses.Unauthorized,
        _ => null,
    };
}
