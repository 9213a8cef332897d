using System.Text;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>Asks a function, or its cached answer. One entry serves every route, as in API Gateway.</summary>
internal sealed class LambdaAuthorizer(LambdaConfig config, TimeProvider clock) : IAuthorizer
{
    public const int CacheBytes = 16_000_000;
    public const int DenialCacheBytes = 2_000_000;

    private readonly FunctionClient _client = new(config, clock);
    private readonly SharedCalls<CacheKey, FunctionAnswer> _calls = new();
    private readonly BoundedCache<CacheKey, Entry> _answers = new(CacheBytes);

    // Kept apart, so that a flood of bad credentials cannot evict the good ones.
    private readonly BoundedCache<CacheKey, Entry> _denials = new(DenialCacheBytes);

    public static Refusal? Apply(FunctionAnswer answer, Check check)
    {
        check.Identity = answer.Identity;
        if (answer.Identity is { } identity)
        {
            check.Explanation?.Add(
                "function",
                $"answered {(identity.Policy is null ? "`isAuthorized: true`" : "with a policy")}, and the context {identity.Claims.Text}");
        }

        return answer.Refusal;
    }

    public ValueTask<Refusal?> AuthorizeAsync(Check check, Route route)
    {
        var protocol = route.ApiType.ProtocolOf(config);
        var usesCache = config.IsCached && protocol.MayBeCached;

        // The usual case needs no decoding: a value that is in the cache has passed the checks on sources before.
        if (usesCache && LoneHeader(check) is { } value && Cached(new CacheKey(check.Stage!.CacheKey, value)) is { } hit)
        {
            check.CacheHit = true;
            return new(FunctionSources.CheckArn(protocol, check) ?? Apply(hit, check));
        }

        if (FunctionSources.Read(config, protocol, check, out var sources) is { } refusal)
        {
            return new(refusal);
        }

        if (!usesCache)
        {
            return WaitAsync(CallAsync(check, route, protocol, sources, key: null), check);
        }

        var key = new CacheKey(check.Stage!.CacheKey, Encoding.UTF8.GetBytes(sources.Length == 1 ? sources[0] : Fingerprint.Of(sources)));
        var cached = Cached(key);
        check.CacheHit = cached is not null;
        return cached is not null ? new(Apply(cached, check)) : WaitAsync(CallOnce(check, route, protocol, sources, key), check);
    }

    private static async ValueTask<Refusal?> WaitAsync(Task<FunctionAnswer> call, Check check) =>
        Apply(await check.WaitAsync(call) ? await call : FunctionAnswer.Failure("it did not answer before the check's deadline"), check);

    private static bool Allows(FunctionAnswer answer, Check check)
    {
        try
        {
            return answer.Identity is { } identity && (identity.Policy?.Evaluate(check) ?? PolicyVerdict.Allow) == PolicyVerdict.Allow;
        }
        catch (PolicyException)
        {
            return false;
        }
    }

    // Many functions copy the ARN into their policy, where a client's wildcard or policy variable would match other paths later.
    private static bool ReadsAsPattern(string arn) => arn.AsSpan().ContainsAny('*', '?') || arn.Contains("${", StringComparison.Ordinal);

    private ReadOnlyMemory<byte>? LoneHeader(Check check) => config.Sources is [{ Origin: Origin.Header, HeaderName: not "host" } source]
        && check.Request.Headers.Find(source.HeaderName, out var line) == 1
            ? line.Bytes
            : default(ReadOnlyMemory<byte>?);

    private FunctionAnswer? Cached(CacheKey key) =>
        (_answers.TryGet(key, out var entry) && IsFresh(entry)) || (_denials.TryGet(key, out entry) && IsFresh(entry))
            ? entry.Answer
            : null;

    private bool IsFresh(Entry entry) => clock.GetElapsedTime(entry.At) < config.ResultTtl;

    private Task<FunctionAnswer> CallOnce(Check check, Route route, FunctionProtocol protocol, string[] sources, CacheKey key)
    {
        if (!config.SimpleResponses && ReadsAsPattern(check.Resource))
        {
            return CallAsync(check, route, protocol, sources, key: null);
        }

        return _calls.JoinOrStart(key, async () => Cached(key) ?? await CallAsync(check, route, protocol, sources, key));
    }

    private async Task<FunctionAnswer> CallAsync(Check check, Route route, FunctionProtocol protocol, string[] sources, CacheKey? key)
    {
        var body = JsonText.Write(json =>
        {
            json.WriteStartObject();
            protocol.WriteEvent(new EventParts(json, check, route, config.Spelling, sources));
            json.WriteEndObject();
        });
        var (answer, bytes) = await _client.CallAsync(body, protocol, check.TraceParent);
        if (key is { } cacheKey && answer.MayBeCached)
        {
            var size = cacheKey.Sources.Length + (bytes * 3) + (answer.Identity?.Policy?.Bytes ?? 0) + 300;
            (Allows(answer, check) ? _answers : _denials).Add(cacheKey, new Entry(answer, clock.GetTimestamp()), size);
        }

        return answer;
    }

    private readonly record struct CacheKey(string Stage, ReadOnlyMemory<byte> Sources)
    {
        public bool Equals(CacheKey other) => Stage == other.Stage && Sources.Span.SequenceEqual(other.Sources.Span);

        // All of it, with this process's own seed, since a client chooses what the cache of denials holds.
        public override int GetHashCode()
        {
            var hash = default(HashCode);
            hash.AddBytes(Sources.Span);
            return hash.ToHashCode();
        }
    }

    private sealed record Entry(FunctionAnswer Answer, long At);
}
