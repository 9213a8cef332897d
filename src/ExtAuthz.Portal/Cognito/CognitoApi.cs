using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Serialization;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Portal.Cognito;

/// <summary>What a second run of a call would do, which decides whether it may be retried after an unclear failure.</summary>
internal enum CallKind
{
    Read,
    IdempotentChange,
    Create,
}

/// <summary>Sends signed calls to Cognito's admin API, and retries those that it safely can.</summary>
internal sealed class CognitoApi(Uri endpoint, AwsRequestSigner signer, TimeProvider clock) : IDisposable
{
    public const int MaxTries = 5;

    public static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(10);

    private const int MaxAnswerBytes = 16_000_000;

    private static readonly TimeSpan FirstBackoff = TimeSpan.FromMilliseconds(250);

    private static readonly JsonSerializerOptions Json = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly HttpClient _http = new(HttpHandlers.Create(new TransportSecurity(null, false, ""), reusesConnections: true))
    {
        Timeout = Timeout.InfiniteTimeSpan,
        MaxResponseContentBufferSize = MaxAnswerBytes,
    };

    /// <summary>Takes no cancellation, so that a closed browser tab cannot leave a change with an unknown result.</summary>
    /// <exception cref="CognitoException">The last try failed.</exception>
    public async Task<T> CallAsync<T>(string operation, CallKind kind, object request)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(request, Json);
        var mayHaveChangedPool = false;
        for (var tries = 1; ; tries++)
        {
            try
            {
                return Parse<T>(operation, await SendAsync(operation, body));
            }
            catch (CognitoException error)
            {
                mayHaveChangedPool |= error.WasUnanswered && kind != CallKind.Read;
                if (tries == MaxTries || !MayRetry(error.Failure, kind))
                {
                    throw mayHaveChangedPool ? error.Unconfirmed() : error;
                }
            }

            await BackOffAsync(tries);
        }
    }

    /// <summary>Waits twice as long after each try, less a random part so that callers spread out.</summary>
    public Task BackOffAsync(int tries)
    {
        var jitter = 1 - (Random.Shared.NextDouble() / 4);
        return Task.Delay(FirstBackoff * Math.Pow(2, tries - 1) * jitter, clock);
    }

    public void Dispose() => _http.Dispose();

    private static bool MayRetry(CognitoFailure failure, CallKind kind) => failure switch
    {
        CognitoFailure.Throttled or CognitoFailure.Unreachable => true,
        CognitoFailure.Broken => kind != CallKind.Create,
        CognitoFailure.TimedOut or CognitoFailure.NotPermitted or CognitoFailure.NotFound or CognitoFailure.Rejected => false,
    };

    private static T Parse<T>(string operation, byte[] answer)
    {
        try
        {
            // A deletion is answered with no body.
            return JsonSerializer.Deserialize<T>(answer.Length == 0 ? "{}"u8 : answer, Json) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new CognitoException(CognitoFailure.Broken, $"Cognito's answer to `{operation}` could not be read.");
        }
    }

    private static bool FailedToConnect(HttpRequestException error) => error.HttpRequestError
        is HttpRequestError.NameResolutionError or HttpRequestError.ConnectionError
        or HttpRequestError.SecureConnectionError or HttpRequestError.ProxyTunnelError;

    private async Task<byte[]> SendAsync(string operation, byte[] body)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, endpoint) { Content = new ByteArrayContent(body) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/x-amz-json-1.1");
        request.Headers.Add("x-amz-target", $"AWSCognitoIdentityProviderService.{operation}");
        await SignAsync(request, body);

        using var timeout = new CancellationTokenSource(CallTimeout, clock);
        try
        {
            using var response = await _http.SendAsync(request, timeout.Token);
            var answer = await response.Content.ReadAsByteArrayAsync(timeout.Token);
            return response.IsSuccessStatusCode ? answer : throw CognitoErrors.Read(operation, (int)response.StatusCode, answer);
        }
        catch (OperationCanceledException)
        {
            throw new CognitoException(CognitoFailure.TimedOut, $"Cognito did not answer `{operation}` in {CallTimeout.TotalSeconds} s.");
        }
        catch (HttpRequestException error) when (FailedToConnect(error))
        {
            throw new CognitoException(CognitoFailure.Unreachable, $"The portal cannot connect to `{endpoint.Host}`. Try again later.");
        }
        catch (Exception error) when (error is HttpRequestException or IOException or InvalidDataException)
        {
            throw new CognitoException(CognitoFailure.Broken, $"The connection to Cognito broke during `{operation}`.");
        }
    }

    private async Task SignAsync(HttpRequestMessage request, byte[] body)
    {
        using var timeout = new CancellationTokenSource(CallTimeout, clock);
        try
        {
            await signer.SignAsync(request, body, timeout.Token);
        }
        catch (HttpRequestException error)
        {
            throw new CognitoException(CognitoFailure.NotPermitted, $"The portal has {error.Message}.");
        }
        catch (OperationCanceledException)
        {
            throw new CognitoException(CognitoFailure.NotPermitted, $"The portal got no AWS credentials in {CallTimeout.TotalSeconds} s.");
        }
    }
}
