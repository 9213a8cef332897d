using System.Diagnostics;
using System.Net.Http.Headers;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Signing;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Core.Functions;

/// <summary>Posts events to a webhook, Lambda's emulator or Lambda's Invoke API. It does not interpret the function's answer.</summary>
internal sealed class FunctionClient(FunctionSettings settings, TimeProvider clock)
{
    private readonly Fetcher _fetcher = new(settings.TransportSecurity);
    private readonly CallLimit _limit = new(settings.MaxConcurrency);
    private readonly AwsRequestSigner? _signer = settings.SigningRegion is { } region ? new("lambda", region, clock) : null;

    /// <summary>The caller ends the span, once it has added what the answer meant.</summary>
    public Activity? StartSpan() => Instrumentation.StartCall("extauthz.function", settings.Url);

    /// <exception cref="FetchException">The function was not reached, or did not answer in time.</exception>
    public async Task<FunctionResponse> InvokeAsync(FunctionCall call, Activity? span)
    {
        var answer = await SendAsync(call.Event, span?.Id ?? call.TraceParent);
        span?.SetTag("http.response.status_code", answer.Status);
        try
        {
            answer.RequireSuccess();
        }
        catch (FetchException error) when (_signer is not null)
        {
            throw new FetchException(error.Message + HintFor(error.Status), error.Status);
        }

        return new FunctionResponse(answer.Body, answer.Headers.Contains("x-amz-function-error"));
    }

    private static string HintFor(int status) => status switch
    {
        403 => "; these credentials need lambda:InvokeFunction",
        404 => "; Lambda has no such function in this region",
        429 => "; Lambda is throttling it",
        _ => "",
    };

    private async Task<Fetched> SendAsync(ReadOnlyMemory<byte> body, string? traceParent)
    {
        using var timeout = new CancellationTokenSource(settings.Timeout, clock);
        using var slot = await _limit.EnterAsync(timeout.Token);
        using var request = CreateRequest(body, traceParent);
        await SignAsync(request, body, timeout.Token);
        return await _fetcher.SendAsync(request, timeout.Token);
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
