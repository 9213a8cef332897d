using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Verifies a token once. Later requests check only what can change: its key, the time and the route.</summary>
/// <param name="config">The settings.</param>
/// <param name="keysByIssuer">A token is verified only with the keys of its own issuer.</param>
/// <param name="devKeys">The only keys that can verify a token of <c>extauthz token</c>. Null in production.</param>
/// <param name="clock">For the caches.</param>
internal sealed class JwtAuthorizer(
    JwtConfig config, IReadOnlyDictionary<string, IKeySource> keysByIssuer, IKeySource? devKeys, TimeProvider clock) : IAuthorizer
{
    private static readonly Denial DevTokenNotTrusted =
        new(Reason.UnknownKey, "the token is from `extauthz token`; only `dev` and `explain --dev` accept those");

    private readonly VerifiedTokenCache _cache = new(clock);
    private readonly UserInfoLoader _userInfo = new(config, keysByIssuer, clock);

    public ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context)
    {
        if (config.TokenSource.FindToken(context, out var token) is { } denial)
        {
            return ValueTask.FromResult(new AuthorizerResult(denial));
        }

        if (_cache.FindIdentity(token) is { } identity)
        {
            return ValueTask.FromResult(JwtClaimChecks.CheckForRequest(config, identity, context) with { CacheHit = true });
        }

        return VerifyAsync(token, context);
    }

    public ValueTask<UserInfoResult> LoadUserInfoAsync(CheckContext context)
    {
        if (config.TokenSource.FindToken(context, out var token) is { } denial)
        {
            return ValueTask.FromResult(UserInfoResult.Denied(denial));
        }

        var identity = (JwtIdentity)context.Identity!;
        if (identity.IsDevToken)
        {
            // The issuer would reject a token that it did not make.
            context.Explanation?.Note("userInfo", "the claims of the dev token stand in for it");
            return ValueTask.FromResult(new UserInfoResult(identity.Claims, Denial: null));
        }

        return _userInfo.LoadAsync(token, identity, context);
    }

    private static AuthorizerResult DeniedAfterMiss(Denial denial) => new(denial) { CacheHit = false };

    private async ValueTask<AuthorizerResult> VerifyAsync(BearerToken bearer, CheckContext context)
    {
        if (BearerTokenSource.CheckSize(bearer) is { } tooLarge)
        {
            return DeniedAfterMiss(tooLarge);
        }

        if (JwtParser.Parse(bearer.Bytes.Span, out var problem) is not { } token)
        {
            return DeniedAfterMiss(BearerTokenSource.Malformed(bearer, problem));
        }

        var isDevToken = token.KeyId == DevTokens.KeyId;
        if (isDevToken && devKeys is null)
        {
            return DeniedAfterMiss(DevTokenNotTrusted);
        }

        if (JwtSignatureChecks.CheckAlgorithm(token, isDevToken ? [DevTokens.Algorithm] : config.Algorithms) is { } badAlgorithm)
        {
            return DeniedAfterMiss(badAlgorithm);
        }

        if (JwtClaimChecks.FindIssuer(config, token.Claims) is not { } issuer)
        {
            return DeniedAfterMiss(JwtClaimChecks.WrongIssuer(config, token.Claims));
        }

        var keySource = isDevToken ? devKeys! : keysByIssuer[issuer.Name];
        if (JwtSignatureChecks.NeedsRefetch(token, keySource))
        {
            await context.WaitAsync(keySource.RefetchAsync());
        }

        var signingKey = _cache.FindSigningKey(token, keySource);
        var wasVerifiedBefore = signingKey is not null;
        if (!wasVerifiedBefore && JwtSignatureChecks.CheckSignature(token, keySource, out signingKey) is { } badSignature)
        {
            return DeniedAfterMiss(badSignature);
        }

        var result = JwtClaimChecks.CreateIdentity(config, issuer, token.Claims, isDevToken);
        if (result.Identity is not JwtIdentity identity)
        {
            return result with { CacheHit = wasVerifiedBefore };
        }

        context.Explanation?.Add("signature", $"{token.Algorithm}, by the key {SafeText.Quote(signingKey!.Id)}");
        if (identity.Lifetime.Check(context.Now, config.ClockSkew) is null)
        {
            _cache.Add(token, identity, keySource, signingKey!, wasVerifiedBefore);
        }

        return JwtClaimChecks.CheckForRequest(config, identity, context) with { CacheHit = wasVerifiedBefore };
    }
}
