using System.Net.Sockets;
using System.Security.Authentication;

namespace ExtAuthz.Core.Outbound;

/// <summary>An HTTP client with limits on time and size. Each issuer and function has its own, so a slow one delays no other.</summary>
internal sealed class Fetcher(TransportSecurity security, int maxBytes = Fetcher.MaxBytes, TimeSpan? idleTimeout = null)
{
    public const int MaxBytes = 1_000_000;

    private readonly Lazy<HttpMessageInvoker> _client = new(() => new(HttpHandlers.Create(security, reusesConnections: true, idleTimeout)));

    // A server that has closed one idle connection has probably closed the others too, so a retry opens a new one.
    private readonly Lazy<HttpMessageInvoker> _retryClient = new(() => new(HttpHandlers.Create(security, reusesConnections: false)));

    /// <summary>Formats a URL for a message, without its query, which may hold a secret.</summary>
    public static string Show(Uri url) => url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    /// <summary>Sends one request, and follows no redirect. It asks for JSON unless the request has its own <c>accept</c>.</summary>
    /// <exception cref="FetchException">There is no complete answer before <paramref name="timeout"/> fires.</exception>
    public Task<Fetched> SendAsync(HttpRequestMessage request, CancellationToken timeout) =>
        SendAsync(request, answerMemory: null, timeout, noRetry: timeout);

    /// <summary>Retries once if the connection closes before any byte of an answer, unless <paramref name="noRetry"/> has fired.</summary>
    /// <exception cref="FetchException">There is no complete answer before <paramref name="timeout"/> fires.</exception>
    /// <exception cref="MemoryExhaustedException">The answer does not fit <paramref name="answerMemory"/>.</exception>
    public async Task<Fetched> SendAsync(
        HttpRequestMessage request, MemoryBudget.Lease? answerMemory, CancellationToken timeout, CancellationToken noRetry)
    {
        AddIfAbsent(request, "accept", "application/json");
        AddIfAbsent(request, "user-agent", "extauthz");
        try
        {
            using var response = await SendWithOneRetryAsync(request, timeout, noRetry);
            return await ReadAsync(response, answerMemory, timeout);
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException or FormatException)
        {
            throw timeout.IsCancellationRequested ? FetchException.TimedOut() : new FetchException(DescribeFailure(error));
        }
    }

    /// <summary>Sends a GET, and follows the redirects that <see cref="Redirects"/> allows.</summary>
    /// <exception cref="FetchException">There is no complete answer in time, or a redirect is unsafe, or there are too many.</exception>
    public async Task<Fetched> SendFollowingRedirectsAsync(
        HttpRequestMessage request, CancellationToken timeout, bool sameOriginOnly = false)
    {
        var answer = await SendAsync(request, timeout);
        for (var followed = 0; Redirects.IsRedirect(answer); followed++)
        {
            if (followed == Redirects.MaxCount)
            {
                throw new FetchException($"it redirects more than {Redirects.MaxCount} times");
            }

            request = Redirects.NextRequest(request, answer, security, sameOriginOnly);
            answer = await SendAsync(request, timeout);
        }

        return answer;
    }

    private static void AddIfAbsent(HttpRequestMessage request, string name, string value)
    {
        if (!request.Headers.NonValidated.Contains(name))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }
    }

    private static string DescribeFailure(Exception error) => error switch
    {
        { InnerException: SocketException { SocketErrorCode: SocketError.ConnectionRefused } } => "it refused the connection",
        { InnerException: UnansweredException } => "it closed the connection without an answer",
        { InnerException: AuthenticationException tls } => $"TLS failed (check `caFile`): {tls.Message}",
        HttpRequestException { HttpRequestError: HttpRequestError.NameResolutionError } => "its name does not resolve",
        HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } => "its answer's headers are too large",
        HttpRequestException { HttpRequestError: HttpRequestError.InvalidResponse } => "its answer is not HTTP",
        { InnerException: SocketException socket } => $"the connection failed ({socket.SocketErrorCode})",
        _ => "the connection broke before the answer was complete",
    };

    private async Task<Fetched> ReadAsync(HttpResponseMessage response, MemoryBudget.Lease? memory, CancellationToken timeout)
    {
        ArraySegment<byte>? read;
        try
        {
            // The handler decompresses first, so the limit applies to the decompressed size.
            var stream = await response.Content.ReadAsStreamAsync(timeout);
            var statedLength = response.Content.Headers.ContentLength;
            read = await BodyReader.ReadAsync(stream, statedLength, maxBytes, memory, beforeNextRead: null, timeout);
        }
        catch (Exception error) when (error is InvalidDataException or InvalidOperationException)
        {
            // Gzip and deflate throw the first, and Brotli the second.
            throw new FetchException("its answer cannot be decompressed");
        }

        if (read is not { Array: { } buffer } body)
        {
            throw new FetchException($"its answer is larger than {maxBytes / 1_000_000} MB") { Kind = FetchFailure.AnswerTooLarge };
        }

        var bytes = body.Count == buffer.Length ? buffer : body.ToArray();
        var contentType = response.Content.Headers.ContentType?.MediaType?.ToLowerInvariant();
        return new Fetched((int)response.StatusCode, bytes, response.Headers, contentType);
    }

    private async Task<HttpResponseMessage> SendWithOneRetryAsync(
        HttpRequestMessage request, CancellationToken timeout, CancellationToken noRetry)
    {
        try
        {
            return await _client.Value.SendAsync(request, timeout);
        }
        catch (HttpRequestException error) when (error.GetBaseException() is UnansweredException && !noRetry.IsCancellationRequested)
        {
            return await _retryClient.Value.SendAsync(request, timeout);
        }
    }
}
