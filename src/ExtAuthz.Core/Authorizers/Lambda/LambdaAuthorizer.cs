using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>Authorizes a request with a function's answer, from the cache if possible.</summary>
internal sealed class LambdaAuthorizer(LambdaConfig config, FunctionClient client, TimeProvider clock) : IAuthorizer
{
    private readonly LambdaInvoker _invoker = new(config, client);
    private readonly LambdaAnswerCache _cache = new(config.ResultTtl, clock);
    private readonly SharedCalls<LambdaCacheKey, LambdaAnswer> _sharedCalls = new();

    public ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context)
    {
        var protocol = config.ProtocolFor(context);
        var usesCache = config.IsCached && protocol.SupportsCaching;
        if (usesCache && FindCachedByRawHeader(context) is { } cachedByHeader)
        {
            var arnDenial = LambdaPreconditions.CheckArnLength(protocol, context);
            var result = arnDenial is null ? cachedByHeader.ToResult(context.Explanation) : new AuthorizerResult(arnDenial);
            return ValueTask.FromResult(result with { CacheHit = true });
        }

        return AuthorizeByValuesAsync(context, protocol, usesCache);
    }

    private async ValueTask<AuthorizerResult> AuthorizeByValuesAsync(CheckContext context, LambdaProtocol protocol, bool usesCache)
    {
        if (LambdaPreconditions.Check(config, protocol, context, out var identityValues) is { } denial)
        {
            return new AuthorizerResult(denial);
        }

        if (!usesCache)
        {
            return await WaitForAnswerAsync(StartUncachedCall(context, protocol, identityValues), context);
        }

        var key = LambdaCacheKey.Create(context.Stage!, identityValues);
        if (_cache.Find(key) is { } cached)
        {
            return cached.ToResult(context.Explanation) with { CacheHit = true };
        }

        var call = JoinOrStartCall(context, protocol, identityValues, key);
        return await WaitForAnswerAsync(call, context) with { CacheHit = false };
    }

    private static async ValueTask<AuthorizerResult> WaitForAnswerAsync(Task<LambdaAnswer> call, CheckContext context)
    {
        var answeredInTime = await context.WaitAsync(call);
        var answer = answeredInTime ? await call : LambdaAnswer.Failure(context.WhyWaitEnded);
        return answer.ToResult(context.Explanation);
    }

    private static bool HasPolicyWildcardOrVariable(string arn) =>
        arn.AsSpan().ContainsAny('*', '?') || arn.Contains("${", StringComparison.Ordinal);

    // The fast path, for one header as the identity source. A cached value has passed the checks on values, but not on names.
    private LambdaAnswer? FindCachedByRawHeader(CheckContext context)
    {
        if (config.IdentitySources.Length != 1)
        {
            return null;
        }

        var source = config.IdentitySources[0];
        if (source.Origin != VariableOrigin.Header || source.HeaderName == "host" || IdentitySources.HasDuplicateName(source, context))
        {
            return null;
        }

        var count = context.Request.Headers.Find(source.HeaderName, out var line);
        return count == 1 ? _cache.Find(new LambdaCacheKey(context.Stage!.CacheKey, line.Bytes)) : null;
    }

    private Task<LambdaAnswer> JoinOrStartCall(CheckContext context, LambdaProtocol protocol, string[] identityValues, LambdaCacheKey key)
    {
        // Many functions copy the ARN into their policy. If it were cached, a client's wildcard would match other paths later.
        if (!config.SimpleResponses && HasPolicyWildcardOrVariable(context.Resource))
        {
            return StartUncachedCall(context, protocol, identityValues);
        }

        // Checked first, so that a check that joins a call builds no event.
        if (_sharedCalls.Find(key) is { } running)
        {
            return running;
        }

        var call = PrepareCall(context, protocol, identityValues);
        var request = PolicyRequest.CopyOf(context);
        return _sharedCalls.JoinOrStart(key, () => CallAndCacheAsync(call, protocol, key, request));
    }

    private Task<LambdaAnswer> StartUncachedCall(CheckContext context, LambdaProtocol protocol, string[] identityValues) =>
        _invoker.InvokeAsync(PrepareCall(context, protocol, identityValues), protocol);

    private FunctionCall PrepareCall(CheckContext context, LambdaProtocol protocol, string[] identityValues)
    {
        var json = EventBuilder.Build(context, config.HeaderSpelling, builder => protocol.WriteEvent(builder, identityValues));
        return new FunctionCall(json, context.TraceParent, context.TimeLeftWithin(config.Function.Timeout));
    }

    private async Task<LambdaAnswer> CallAndCacheAsync(
        FunctionCall call, LambdaProtocol protocol, LambdaCacheKey key, PolicyRequest request)
    {
        // Another call may have filled the cache since this check missed it.
        if (_cache.Find(key) is { } cached)
        {
            return cached;
        }

        var answer = await _invoker.InvokeAsync(call, protocol);
        if (answer.IsCacheable)
        {
            _cache.Add(key, answer, request);
        }

        return answer;
    }
}
