using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Headers;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Signing;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Core.Functions;

/// <summary>Posts events to a webhook, Lambda's emulator or Lambda's Invoke API. It does not interpret the function's answer.</summary>
internal sealed class FunctionClient(FunctionSettings settings, FunctionLimits limits, TimeProvider clock)
{
    // With this response header a function's host says how many events it runs at once.
    private const string MaxConcurrencyHeader = "x-extauthz-max-concurrency";

    private static readonly CancellationToken NeverRetry = new(canceled: true);

    private readonly Fetcher _fetcher = new(settings.TransportSecurity, settings.MaxAnswerBytes, settings.IdleConnectionTimeout);
    private readonly CallLimit _limit = limits.GetOrCreate(settings.Url);
    private readonly AwsRequestSigner? _signer = settings.SigningRegion is { } region ? new("lambda", region, clock) : null;

    public FunctionSettings Settings => settings;

    /// <summary>The caller ends the span, once it has added what the answer meant. Its default parent is the current span.</summary>
    public Activity? StartSpan(ActivityContext parent = default) => Instrumentation.StartCall("extauthz.function", settings.Url, parent);

    /// <exception cref="FetchException">The function was not reached, or did not answer in time.</exception>
    /// <exception cref="MemoryExhaustedException">The answer does not fit the call's <c>AnswerMemory</c>.</exception>
    public async Task<FunctionResponse> InvokeAsync(FunctionCall call, Activity? span)
    {
        var answer = await SendAsync(call, span?.Id ?? call.TraceParent);
        span?.SetTag("http.response.status_code", answer.Status);
        if (_signer is not null && !answer.IsSuccess)
        {
            throw new FetchException(InvokeApiErrors.Describe(answer), answer.Status);
        }

        answer.RequireSuccess();
        return new FunctionResponse(answer.Body, answer.Headers.Contains("x-amz-function-error"));
    }

    private static int? ReadAnnouncedMaxConcurrency(Fetched answer)
    {
        if (answer.Headers.NonValidated.TryGetValues(MaxConcurrencyHeader, out var values)
            && int.TryParse(values.ToString(), NumberStyles.None, CultureInfo.InvariantCulture, out var maxConcurrency)
            && maxConcurrency > 0)
        {
            return maxConcurrency;
        }

        return null;
    }

    private async Task<Fetched> SendAsync(FunctionCall call, string? traceParent)
    {
        using var timeout = new CancellationTokenSource(settings.Timeout, clock);
        using var onHangUp = call.HungUp.Register(timeout.Cancel);
        IDisposable? slot = null;
        HttpRequestMessage request;
        try
        {
            slot = await _limit.EnterAsync(new SlotRequest(settings.MaxConcurrency, call.TimeLeft, call.Event.Length), timeout.Token);
            request = CreateRequest(call.Event, traceParent);
            await SignAsync(request, call.Event, timeout.Token);
        }
        catch
        {
            slot?.Dispose();
            call.EventMemory?.Dispose();
            throw;
        }

        try
        {
            return await SendAndReleaseAsync(call, request, slot, timeout.Token).WaitAsync(timeout.Token);
        }
        catch (OperationCanceledException)
        {
            throw FetchException.TimedOut();
        }
    }

    // Goes on past the timeout, because hanging up does not stop a handler. If the next call overlapped it, a handler that keeps its
    // caller in a global could mix the two up, and Lambda's emulator would exit.
    private async Task<Fetched> SendAndReleaseAsync(
        FunctionCall call, HttpRequestMessage request, IDisposable slot, CancellationToken timeout)
    {
        using (slot)
        using (request)
        using (call.EventMemory)
        {
            timeout.ThrowIfCancellationRequested();
            using var drainTimeout = new CancellationTokenSource(settings.Timeout + settings.DrainTimeout, clock);
            var noRetry = call.MayRunTwice ? timeout : NeverRetry;
            var answer = await _fetcher.SendAsync(request, call.AnswerMemory, drainTimeout.Token, noRetry);
            _limit.SetEndpointLimit(ReadAnnouncedMaxConcurrency(answer));
            return answer;
        }
    }

    private HttpRequestMessage CreateRequest(ReadOnlyMemory<byte> body, string? traceParent)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, settings.Url) { Content = new ReadOnlyMemoryContent(body) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        foreach (var (name, value) in settings.Headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        if (traceParent is not null)
        {
            request.Headers.TryAddWithoutValidation("traceparent", traceParent);
        }

        if (_signer is not null && XRayTraceHeader.FromTraceParent(traceParent) is { } xRayHeader)
        {
            request.Headers.TryAddWithoutValidation(XRayTraceHeader.Name, xRayHeader);
        }

        return request;
    }

    private async Task SignAsync(HttpRequestMessage request, ReadOnlyMemory<byte> body, CancellationToken timeout)
    {
        if (_signer is null)
        {
            return;
        }

        try
        {
            await _signer.SignAsync(request, body, timeout);
        }
        catch (HttpRequestException error)
        {
            throw new FetchException(error.Message);
        }
        catch (OperationCanceledException)
        {
            throw new FetchException("no AWS credentials came in time");
        }
    }
}
