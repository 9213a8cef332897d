using System.Text;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>Asks a function, or its cached answer. A call outlives the check that started it, so it gets copies and never the context.</summary>
internal sealed class LambdaAuthorizer(LambdaConfig config, TimeProvider clock) : IAuthorizer
{
    private readonly LambdaClient _client = new(config, clock);
    private readonly LambdaAnswerCache _cache = new(config.ResultTtl, clock);
    private readonly SharedCalls<LambdaCacheKey, LambdaAnswer> _calls = new();

    public async ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context)
    {
        var protocol = config.ProtocolFor(context);
        var usesCache = config.IsCached && protocol.MayBeCached;
        if (usesCache && FindByRawHeader(context) is { } hit)
        {
            var tooLong = LambdaSources.CheckArn(protocol, context);
            var result = tooLong is null ? hit.ToResult(context.Explanation) : new AuthorizerResult(tooLong);
            return result with { CacheHit = true };
        }

        if (LambdaSources.Read(config, protocol, context, out var sources) is { } denial)
        {
            return new AuthorizerResult(denial);
        }

        if (!usesCache)
        {
            return await WaitAsync(CallAsync(Prepare(context, protocol, sources)), context);
        }

        var key = KeyOf(context, sources);
        if (_cache.Find(key) is { } cached)
        {
            return cached.ToResult(context.Explanation) with { CacheHit = true };
        }

        return await WaitAsync(JoinOrStartCall(context, protocol, sources, key), context) with { CacheHit = false };
    }

    private static LambdaCacheKey KeyOf(CheckContext context, string[] sources)
    {
        var joined = sources.Length == 1 ? sources[0] : Fingerprint.Of(sources);
        return new LambdaCacheKey(context.Stage!.CacheKey, Encoding.UTF8.GetBytes(joined));
    }

    private static async ValueTask<AuthorizerResult> WaitAsync(Task<LambdaAnswer> call, CheckContext context)
    {
        var answeredInTime = await context.WaitAsync(call);
        var answer = answeredInTime ? await call : LambdaAnswer.Failure("it did not answer before the check's deadline");
        return answer.ToResult(context.Explanation);
    }

    // Many functions copy the ARN into their policy, where a client's wildcard or policy variable would match other paths later.
    private static bool ReadsAsPattern(string arn) => arn.AsSpan().ContainsAny('*', '?') || arn.Contains("${", StringComparison.Ordinal);

    // The usual case needs no decoding: a value that is in the cache has passed the checks on sources before.
    private LambdaAnswer? FindByRawHeader(CheckContext context)
    {
        if (config.Sources.Length != 1)
        {
            return null;
        }

        var source = config.Sources[0];
        if (source.Origin != VariableOrigin.Header || source.HeaderName == "host")
        {
            return null;
        }

        var count = context.Request.Headers.Find(source.HeaderName, out var line);
        return count == 1 ? _cache.Find(new LambdaCacheKey(context.Stage!.CacheKey, line.Bytes)) : null;
    }

    private Task<LambdaAnswer> JoinOrStartCall(CheckContext context, LambdaProtocol protocol, string[] sources, LambdaCacheKey key)
    {
        if (!config.SimpleResponses && ReadsAsPattern(context.Resource))
        {
            return CallAsync(Prepare(context, protocol, sources));
        }

        if (_calls.Find(key) is { } running)
        {
            return running;
        }

        var call = Prepare(context, protocol, sources);
        var request = PolicyRequest.CopyOf(context);
        return _calls.JoinOrStart(key, () => CallAndCacheAsync(call, key, request));
    }

    private PreparedCall Prepare(CheckContext context, LambdaProtocol protocol, string[] sources)
    {
        var body = JsonText.Write(json =>
        {
            json.WriteStartObject();
            protocol.WriteEvent(new EventWriter(json, context, config.Spelling, sources));
            json.WriteEndObject();
        });
        return new PreparedCall(body, protocol, context.TraceParent);
    }

    private async Task<LambdaAnswer> CallAsync(PreparedCall call)
    {
        var (answer, _) = await _client.CallAsync(call.Event, call.Protocol, call.TraceParent);
        return answer;
    }

    private async Task<LambdaAnswer> CallAndCacheAsync(PreparedCall call, LambdaCacheKey key, PolicyRequest request)
    {
        // Another call may have ended since the check looked.
        if (_cache.Find(key) is { } cached)
        {
            return cached;
        }

        var (answer, bytes) = await _client.CallAsync(call.Event, call.Protocol, call.TraceParent);
        if (answer.MayBeCached)
        {
            _cache.Add(key, answer, bytes, request);
        }

        return answer;
    }

    private sealed record PreparedCall(ReadOnlyMemory<byte> Event, LambdaProtocol Protocol, string? TraceParent);
}
