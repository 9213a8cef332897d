using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Verifies a token once, and from then on checks only what can change: its key, the time and the route.</summary>
/// <param name="config">The settings.</param>
/// <param name="keys">By issuer, so that keys never cross issuers.</param>
/// <param name="clock">For the userInfo cache.</param>
internal sealed class JwtAuthorizer(JwtConfig config, IReadOnlyDictionary<string, IKeySource> keys, TimeProvider clock) : IAuthorizer
{
    public const int CacheBytes = 16_000_000;

    // Only good tokens get in, so a flood of bad ones can neither evict them nor grow it.
    private readonly BoundedCache<BearerToken, VerifiedToken> _cache = new(CacheBytes);
    private readonly UserInfoClient _userInfo = new(config, clock);

    public async ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context)
    {
        if (BearerToken.Find(config.Source, context, out var token) is { } denial)
        {
            return new AuthorizerResult(denial);
        }

        if (_cache.TryGet(token, out var cached) && cached.IsKeyStillTrusted)
        {
            return JwtClaimChecks.Admit(config, cached.Identity, context) with { CacheHit = true };
        }

        return await VerifyAsync(token, context) with { CacheHit = false };
    }

    public ValueTask<UserInfoResult> LoadUserInfoAsync(CheckContext context)
    {
        if (BearerToken.Find(config.Source, context, out var token) is { } denial)
        {
            return ValueTask.FromResult(UserInfoResult.Denied(denial));
        }

        return _userInfo.LoadAsync(token, (JwtIdentity)context.Identity!, context);
    }

    private static Denial? CheckSignature(CompactToken token, string keyId, IKeySource source, out VerificationKey? signer)
    {
        signer = null;
        if (source.Keys is not { } set)
        {
            var state = source.Age is null ? "there are no keys yet" : "the keys are more than 24 hours old";
            return new Denial(Reason.KeysUnavailable, $"{state}: {source.Fault ?? "the issuer has not answered"}");
        }

        var candidates = set[keyId];
        foreach (var key in candidates)
        {
            if (key.Verifies(token.Algorithm, token.Bytes, token.SignedLength, token.Signature))
            {
                signer = key;
                return null;
            }
        }

        var name = SafeText.Quote(SafeText.Shorten(keyId, 64));
        if (candidates.Length == 0)
        {
            var lastFetch = source.Fault is { } fault ? "; " + fault : "";
            return new Denial(Reason.UnknownKey, $"none of the issuer's {set.All.Count} usable keys has the `kid` {name}{lastFetch}");
        }

        if (!Array.Exists(candidates, key => key.Takes(token.Algorithm)))
        {
            return new Denial(Reason.BadAlgorithm, $"the key {name} is not for {token.Algorithm}");
        }

        return new Denial(Reason.BadSignature, $"the signature was not made with the key {name}, or the token was changed");
    }

    private async ValueTask<AuthorizerResult> VerifyAsync(BearerToken bearer, CheckContext context)
    {
        if (CompactToken.Parse(bearer.Bytes.Span, out var fault) is not { } token)
        {
            return new AuthorizerResult(new Denial(Reason.MalformedToken, $"the token {fault}"));
        }

        if (CheckAlgorithm(token) is { } badAlgorithm)
        {
            return new AuthorizerResult(badAlgorithm);
        }

        if (JwtClaimChecks.FindIssuer(config, token.Claims, out var issuer) is { } wrongIssuer)
        {
            return new AuthorizerResult(wrongIssuer);
        }

        if (token.KeyId is not { } keyId)
        {
            return new AuthorizerResult(new Denial(Reason.UnknownKey, "the token's header has no `kid`"));
        }

        var source = keys[issuer!.Name];
        if (source.Keys?[keyId] is null or [])
        {
            await context.WaitAsync(source.RefetchAsync());
        }

        if (CheckSignature(token, keyId, source, out var key) is { } badSignature)
        {
            return new AuthorizerResult(badSignature);
        }

        if (JwtClaimChecks.Identify(config, issuer, token.Claims, out var identity) is { } wrongClaim)
        {
            return new AuthorizerResult(wrongClaim);
        }

        context.Explanation?.Add("signature", $"{token.Algorithm}, by the key {SafeText.Quote(keyId)}");
        if (JwtClaimChecks.CheckTime(config, identity!, context.Now) is null)
        {
            // The token, its parsed claims, and the strings made from them.
            var size = token.Bytes.Length + (token.SignedLength * 3) + 400;
            _cache.Add(new BearerToken(token.Bytes), new VerifiedToken(identity!, source, key!), size);
        }

        return JwtClaimChecks.Admit(config, identity!, context);
    }

    private Denial? CheckAlgorithm(CompactToken token)
    {
        if (config.Algorithms.Contains(token.Algorithm))
        {
            return null;
        }

        var found = SafeText.Quote(SafeText.Shorten(token.Algorithm, 16));
        return new Denial(Reason.BadAlgorithm, $"expected one of {SafeText.QuoteAll(config.Algorithms)}; the token has {found}");
    }

    private sealed record VerifiedToken(JwtIdentity Identity, IKeySource Source, VerificationKey Key)
    {
        public bool IsKeyStillTrusted => !Key.IsWithdrawn && Source.Keys is not null;
    }
}
