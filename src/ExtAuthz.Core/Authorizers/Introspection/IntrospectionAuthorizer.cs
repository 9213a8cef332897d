using System.Diagnostics.Metrics;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Core.Authorizers.Introspection;

/// <summary>Asks the issuer about a token, or its cached answer. Concurrent checks of one token share one call.</summary>
internal sealed class IntrospectionAuthorizer(IntrospectionConfig config, TimeProvider clock) : IAuthorizer
{
    private static readonly Counter<long> Calls =
        Instrumentation.Meter.CreateCounter<long>("extauthz.introspection.calls", description: "Calls of introspection endpoints");

    private readonly IntrospectionClient _client = new(config, clock);
    private readonly IntrospectionCache _cache = new(config.ResultTtl, clock);
    private readonly SharedCalls<BearerToken, AuthorizerResult> _calls = new(WholeTokenComparer.Instance);

    public async ValueTask<AuthorizerResult> AuthorizeAsync(CheckContext context)
    {
        if (config.Source.FindToken(context, out var token) is { } missing)
        {
            return new AuthorizerResult(missing);
        }

        if (_cache.Find(token) is { } cached)
        {
            return IntrospectionAnswers.CheckForRequest(config, cached, context) with { CacheHit = true };
        }

        if (CheckSyntax(token) is { } malformed)
        {
            return new AuthorizerResult(malformed);
        }

        var call = JoinOrStartCall(token.Copy(), context.TimeLeftWithin(config.Timeout), context.TraceParent);
        var result = await context.WaitAsync(call) ? await call : IntrospectionAnswers.Unavailable(context.WhyWaitEnded);
        return IntrospectionAnswers.CheckForRequest(config, result, context) with { CacheHit = false };
    }

    // What cannot be a token costs the issuer no call.
    private static Denial? CheckSyntax(BearerToken token)
    {
        if (BearerTokenSource.CheckSize(token) is { } tooLarge)
        {
            return tooLarge;
        }

        var bytes = token.Bytes.Span;

        var isOneWord = !bytes.IsEmpty && !bytes.ContainsAnyExceptInRange((byte)'!', (byte)'~') && !bytes.Contains((byte)'"');
        return isOneWord ? null : BearerTokenSource.Malformed(token, "is not one word of printable ASCII");
    }

    private static string ResultLabel(AuthorizerResult result)
    {
        if (result.Denial is not { } denial)
        {
            return "accepted";
        }

        return denial.Reason == Reason.IntrospectionUnavailable ? "failed" : "rejected";
    }

    // The call looks in the cache again, since another may have ended after the check looked.
    private Task<AuthorizerResult> JoinOrStartCall(BearerToken token, TimeSpan timeLeft, string? traceParent) =>
        _calls.JoinOrStart(token, async () => _cache.Find(token) ?? await CallAsync(token, timeLeft, traceParent));

    private async Task<AuthorizerResult> CallAsync(BearerToken token, TimeSpan timeLeft, string? traceParent)
    {
        using var span = Instrumentation.StartCall("extauthz.introspection", config.Url)?.SetTag("extauthz.authorizer", config.Name);
        var result = await AskAndCacheAsync(token, timeLeft, span?.Id ?? traceParent);
        var label = ResultLabel(result);
        Calls.Add(1, new("authorizer", config.Name), new("result", label));
        span?.SetTag("extauthz.result", label);
        if (result.Denial is { Reason: Reason.IntrospectionUnavailable } failure)
        {
            span?.Fail(failure.Detail);
        }

        return result;
    }

    private async Task<AuthorizerResult> AskAndCacheAsync(BearerToken token, TimeSpan timeLeft, string? traceParent)
    {
        var askedAt = clock.GetTimestamp();
        try
        {
            var (answer, bytes) = await _client.SendAsync(token, timeLeft, traceParent);
            var result = IntrospectionAnswers.Read(config, answer);
            _cache.Add(token, result, bytes, askedAt);
            return result;
        }
        catch (FetchException error)
        {
            return IntrospectionAnswers.Unavailable(error.Message);
        }
    }
}
