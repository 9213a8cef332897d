using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Authorizers.Introspection;

/// <summary>Calls an introspection endpoint. It follows no redirect, since the call carries the token and our secret.</summary>
internal sealed class IntrospectionClient(IntrospectionConfig config, TimeProvider clock)
{
    private readonly Fetcher _fetcher = new(config.TransportSecurity);
    private readonly CallLimit _limit = new(clock);

    // RFC 6749, section 2.3.1: both parts are form-encoded first.
    private readonly string _basicCredentials = Convert.ToBase64String(
        Encoding.ASCII.GetBytes($"{WebUtility.UrlEncode(config.ClientId)}:{WebUtility.UrlEncode(config.ClientSecret)}"));

    /// <summary>The answer, and its size on the wire.</summary>
    /// <exception cref="FetchException">There is no JSON object in time.</exception>
    public async Task<(JsonElement Answer, int Bytes)> SendAsync(BearerToken token, TimeSpan timeLeft, string? traceParent)
    {
        using var timeout = new CancellationTokenSource(config.Timeout, clock);
        using var slot = await _limit.EnterAsync(new SlotRequest(config.MaxConcurrency, timeLeft, token.Bytes.Length), timeout.Token);

        var form = $"token={WebUtility.UrlEncode(Encoding.ASCII.GetString(token.Bytes.Span))}&token_type_hint=access_token";
        using var request = new HttpRequestMessage(HttpMethod.Post, config.Url);
        request.Content = new ReadOnlyMemoryContent(Encoding.ASCII.GetBytes(form));
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/x-www-form-urlencoded");
        request.Headers.Authorization = new AuthenticationHeaderValue("Basic", _basicCredentials);
        if (traceParent is not null)
        {
            request.Headers.TryAddWithoutValidation("traceparent", traceParent);
        }

        var response = await _fetcher.SendAsync(request, timeout.Token);
        if (response.Status is 401 or 403)
        {
            throw new FetchException($"it answered {response.Status}; check `clientId` and `clientSecret`", response.Status);
        }

        return (response.RequireObject(), response.Body.Length);
    }
}
