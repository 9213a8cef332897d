using ExtAuthz.Core.Authorizers.Keys;
using ExtAuthz.Core.Authorizers.UserInfo;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Verifies a token once, and from then on checks only what can change: its key, the time and the route.</summary>
/// <param name="config">The settings.</param>
/// <param name="keys">By issuer, so that keys never cross issuers.</param>
/// <param name="clock">For the userInfo cache.</param>
internal sealed class TokenAuthorizer(TokenConfig config, IReadOnlyDictionary<string, IKeySource> keys, TimeProvider clock) : IAuthorizer
{
    public const int CacheBytes = 16_000_000;

    // Only good tokens get in, so a flood of bad ones can neither evict them nor grow it.
    private readonly BoundedCache<BearerToken, Verified> _cache = new(CacheBytes);
    private readonly UserInfoClient _userInfo = new(config, clock);

    public ValueTask<Refusal?> AuthorizeAsync(Check check, Route route)
    {
        if (BearerToken.Find(config.Source, check, out var token) is { } refusal)
        {
            return new(refusal);
        }

        var isCached = _cache.TryGet(token, out var cached) && !cached.Key.IsWithdrawn && cached.Source.Keys is not null;
        check.CacheHit = isCached;
        return isCached ? new(TokenRules.Admit(config, cached!.Identity, check, route)) : VerifyAsync(token, check, route);
    }

    public ValueTask<Refusal?> LoadUserInfoAsync(Check check) => BearerToken.Find(config.Source, check, out var token) is { } refusal
        ? new(refusal)
        : _userInfo.LoadAsync(token, (TokenIdentity)check.Identity!, check);

    private async ValueTask<Refusal?> VerifyAsync(BearerToken bearer, Check check, Route route)
    {
        if (CompactToken.Parse(bearer.Bytes.Span, out var fault) is not { } token)
        {
            return new Refusal(Reason.MalformedToken, $"the token {fault}");
        }

        if (!config.Algorithms.Contains(token.Algorithm))
        {
            var found = SafeText.Quote(SafeText.Shorten(token.Algorithm, 16));
            return new Refusal(Reason.BadAlgorithm, $"expected one of {SafeText.QuoteAll(config.Algorithms)}; the token has {found}");
        }

        if (TokenRules.FindIssuer(config, token.Claims, out var issuer) is { } wrongIssuer)
        {
            return wrongIssuer;
        }

        if (token.KeyId is not { } keyId)
        {
            return new Refusal(Reason.UnknownKey, "the token's header has no `kid`");
        }

        var source = keys[issuer!.Name];
        if (source.Keys?[keyId] is null or [])
        {
            await check.WaitAsync(source.RefetchAsync());
        }

        TokenIdentity? identity = null;
        var refusal = CheckSignature(token, keyId, source, out var key) ?? TokenRules.Identify(config, issuer, token.Claims, out identity);
        if (refusal is not null)
        {
            return refusal;
        }

        check.Explanation?.Add("signature", $"{token.Algorithm}, by the key {SafeText.Quote(keyId)}");
        if (TokenRules.CheckTime(config, identity!, check.Now) is null)
        {
            // The token, its parsed claims, and the strings made from them.
            var size = token.Bytes.Length + (token.SignedLength * 3) + 400;
            _cache.Add(new BearerToken(token.Bytes), new Verified(identity!, source, key!), size);
        }

        return TokenRules.Admit(config, identity!, check, route);
    }

    private static Refusal? CheckSignature(CompactToken token, string keyId, IKeySource source, out VerificationKey? signer)
    {
        signer = null;
        if (source.Keys is not { } set)
        {
            var had = source.Age is null ? "there are no keys yet" : "the keys are more than 24 hours old";
            return new Refusal(Reason.KeysUnavailable, $"{had}: {source.Fault ?? "the issuer has not answered"}");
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
        var lastFetch = source.Fault is { } fault ? "; " + fault : "";
        return candidates.Length == 0
            ? new Refusal(Reason.UnknownKey, $"none of the issuer's {set.All.Count} usable keys has the `kid` {name}{lastFetch}")
            : Array.Exists(candidates, key => key.Takes(token.Algorithm))
                ? new Refusal(Reason.BadSignature, $"the signature was not made with the key {name}, or the token was changed")
                : new Refusal(Reason.BadAlgorithm, $"the key {name} is not for {token.Algorithm}");
    }

    private sealed record Verified(TokenIdentity Identity, IKeySource Source, VerificationKey Key);
}
