using System.Net.Http.Headers;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Signing;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>Makes one call to a webhook, an emulator or Lambda's Invoke API. Whatever goes wrong is an answer that says so.</summary>
internal sealed class LambdaClient(LambdaConfig config, TimeProvider clock)
{
    private readonly Fetcher _fetcher = new(config.TransportSecurity);
    private readonly CallLimit _limit = new(config.MaxConcurrency);
    private readonly AwsRequestSigner? _signer = config.SigningRegion is { } region ? new AwsRequestSigner("lambda", region, clock) : null;

    /// <summary>Also gives the size of the answer.</summary>
    public async Task<(LambdaAnswer Answer, int Bytes)> CallAsync(
        ReadOnlyMemory<byte> body, LambdaProtocol protocol, string? traceParent)
    {
        using var span = Instrumentation.StartCall("extauthz.function", config.Url)?.SetTag("extauthz.authorizer", config.Name);
        LambdaAnswer answer;
        var bytes = 0;
        try
        {
            var fetched = await SendAsync(body, span?.Id ?? traceParent);
            span?.SetTag("http.response.status_code", fetched.Status);
            (answer, bytes) = (Read(fetched.RequireSuccess(), protocol), fetched.Body.Length);
        }
        catch (FetchException error)
        {
            answer = LambdaAnswer.Failure(error.Message + Hint(error.Status));
        }

        Instrumentation.CountFunctionCall(config.Name, answer.Result);
        span?.SetTag("extauthz.result", answer.Result);
        if (answer.Result == "failed")
        {
            span?.Fail(answer.Denial!.Detail);
        }

        return (answer, bytes);
    }

    private LambdaAnswer Read(Fetched fetched, LambdaProtocol protocol) => JsonText.TryParseObject(fetched.Body, out var json)
        ? LambdaAnswer.Read(json, fetched.Headers.Contains("x-amz-function-error"), protocol, config.SimpleResponses)
        : LambdaAnswer.Failure(fetched.Body.AsSpan().StartsWith("Task timed out"u8)
            ? "it timed out in the emulator"
            : "its answer is not one JSON object");

    private async Task<Fetched> SendAsync(ReadOnlyMemory<byte> body, string? traceParent)
    {
        using var timeout = new CancellationTokenSource(config.Timeout, clock);
        using var turn = await _limit.EnterAsync(timeout.Token);
        using var request = new HttpRequestMessage(HttpMethod.Post, config.Url) { Content = new ReadOnlyMemoryContent(body) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        foreach (var (name, value) in traceParent is null ? config.Headers : [.. config.Headers, ("traceparent", traceParent)])
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        try
        {
            await (_signer?.SignAsync(request, body, timeout.Token) ?? Task.CompletedTask);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            throw new FetchException(error is HttpRequestException ? error.Message : "no AWS credentials came in time");
        }

        return await _fetcher.SendAsync(request, timeout.Token);
    }

    private string Hint(int status) => _signer is null ? "" : status switch
    {
        403 => "; these credentials need lambda:InvokeFunction",
        404 => "; Lambda has no such function in this region",
        429 => "; Lambda is throttling it",
        _ => "",
    };
}
