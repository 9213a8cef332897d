using System.Diagnostics;
using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.StandIn;

/// <summary>Asks the service about one request.</summary>
internal delegate Task<CheckResponse> CheckCall(CheckRequest check, CheckCaller caller);

/// <summary>
/// Stands in for Envoy in development: it sends the check that Envoy would, and applies the answer as Envoy does.
/// A request reaches a backend only after an allow. Every failure ends in a reply of the proxy's own.
/// </summary>
/// <param name="currentSettings">What Envoy's config would be now.</param>
/// <param name="spans">The source of each request's span.</param>
/// <param name="clock">For the timeouts of the check and the backend.</param>
internal sealed class StandInProxy(Func<EnvoySettings> currentSettings, ActivitySource spans, TimeProvider clock) : IDisposable
{
    private const int ClientClosedRequest = 499;

    private readonly BackendForwarder _forwarder = new(clock);

    /// <summary>Where an allow for <c>$functions</c> goes. Without it, such a request gets 503.</summary>
    public HostAndPort? FunctionBridge { get; init; }

    /// <param name="http">The client's request.</param>
    /// <param name="check">Calls the service.</param>
    /// <param name="report">Called as the response starts, and once more if the response is then cut short.</param>
    public async Task HandleAsync(HttpContext http, CheckCall check, Action<ProxyResult> report)
    {
        using var span = ProxySpan.Start(spans, http.Request);
        var method = http.Request.Method;
        var path = ClientRequestReader.TargetOf(http).Split('?', '#')[0];
        string? failure = null;
        http.Response.OnStarting(() =>
        {
            http.Response.Headers.Server = "extauthz-dev";
            Report(http.RequestAborted.IsCancellationRequested ? ClientClosedRequest : http.Response.StatusCode);
            return Task.CompletedTask;
        });

        try
        {
            await ProxyAsync(http, check, span);
        }
        catch (Exception error)
        {
            var reply = ToLocalReply(error, http);
            failure = reply.Message;
            if (http.Response.HasStarted)
            {
                Report(http.Response.StatusCode);
                http.Abort();
                return;
            }

            await ClientReplies.SendFailureAsync(http, reply.Status);
        }

        // A response without a body would otherwise start only after the span has ended.
        await http.Response.CompleteAsync();

        void Report(int status)
        {
            var result = new ProxyResult(method, path, status, failure);
            span?.Describe(result);
            report(result);
        }
    }

    public void Dispose() => _forwarder.Dispose();

    // An exception's message may quote a token, so only its type is reported.
    private static LocalReplyException ToLocalReply(Exception error, HttpContext http)
    {
        if (http.RequestAborted.IsCancellationRequested && !http.Response.HasStarted)
        {
            return new LocalReplyException(ClientClosedRequest, "the client hung up");
        }

        return error as LocalReplyException ?? new LocalReplyException(500, $"an internal error ({error.GetType().Name})");
    }

    private async Task ProxyAsync(HttpContext http, CheckCall check, Activity? span)
    {
        var request = ClientRequestReader.Read(http);
        var hasSignedBody = SignedBodies.HasOne(request, http);
        var settingsBefore = currentSettings();
        if (hasSignedBody && settingsBefore.MaxBodyBytes is { } maxBodyBytes)
        {
            request.BufferedBody = await SignedBodies.ReadAsync(http, maxBodyBytes);
        }

        var caller = new CheckCaller(settingsBefore.CheckTimeout, span?.Context ?? default, http.RequestAborted);
        var answer = await AskAsync(check, CheckRequestBuilder.Build(request, http), caller, settingsBefore.CheckTimeout);
        if (answer.Status is { Code: not 0 })
        {
            await ClientReplies.SendDenialAsync(http, answer.DeniedResponse);
            return;
        }

        // After a reload, the answer may come from either config.
        var settingsAfter = currentSettings();
        var settings = EnvoySettings.Combine([settingsBefore, settingsAfter]) with { DefaultBackend = settingsAfter.DefaultBackend };
        if (hasSignedBody && request.BufferedBody is null && settings.MaxBodyBytes is not null)
        {
            throw new LocalReplyException(503, "a reload added an `iam` authorizer during the check; send the request again");
        }

        ApplyAllow(answer.OkResponse ?? new OkHttpResponse(), request, http.Response);
        var backend = BackendChoice.Choose(answer, settings, FunctionBridge);
        span?.PassOnTo(request);
        await _forwarder.ForwardAsync(http, request, backend, settings.RemovesCorsHeaders);
    }

    private static void ApplyAllow(OkHttpResponse allow, ProxiedRequest request, HttpResponse response)
    {
        AnswerEdits.ApplyToRequest(allow, request);
        var editResponse = AnswerEdits.ForResponse(allow);
        response.OnStarting(() =>
        {
            editResponse(response.Headers);
            return Task.CompletedTask;
        });
    }

    private async Task<CheckResponse> AskAsync(CheckCall check, CheckRequest message, CheckCaller caller, TimeSpan timeout)
    {
        using var deadline = new CancellationTokenSource(timeout, clock);
        try
        {
            return await check(message, caller).WaitAsync(deadline.Token);
        }
        catch (Exception error)
        {
            var cause = deadline.IsCancellationRequested ? "did not answer in time" : $"failed ({error.GetType().Name})";
            throw new LocalReplyException(503, $"the service {cause}");
        }
    }
}
