using Amazon.Runtime;

namespace ExtAuthz.Core.Signing;

/// <summary>Shares one fetch of credentials among all callers. It runs on its own thread, because parts of the SDK block.</summary>
internal sealed class AwsCredentials(Func<Task<ImmutableCredentials>> fetch, TimeProvider clock)
{
    // The SDK caches credentials and renews them minutes before they expire. This only avoids starting a thread for every call.
    private static readonly TimeSpan ReuseFor = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private Task<ImmutableCredentials>? _latestFetch;
    private long _fetchStartedAt;

    /// <exception cref="HttpRequestException">There are no credentials.</exception>
    public Task<ImmutableCredentials> GetAsync(CancellationToken cancel)
    {
        lock (_lock)
        {
            if (_latestFetch is null || NeedsReplacing(_latestFetch))
            {
                _fetchStartedAt = clock.GetTimestamp();
                _latestFetch = StartFetchOnOwnThread();
            }

            return _latestFetch.WaitAsync(cancel);
        }
    }

    // The SDK's messages can quote a credential source's answer, so report only the kind of failure.
    private static string DescribeFailure(Exception error)
    {
        if (error is AmazonServiceException { ErrorCode: { } code } && LooksLikeErrorCode(code))
        {
            return code;
        }

        return error.InnerException is { } inner ? DescribeFailure(inner) : error.GetType().Name;
    }

    private static bool LooksLikeErrorCode(string code) => code.Length is > 0 and <= 64 && code.All(char.IsAsciiLetter);

    private bool NeedsReplacing(Task latestFetch) =>
        latestFetch.IsFaulted || (latestFetch.IsCompleted && clock.GetElapsedTime(_fetchStartedAt) > ReuseFor);

    private Task<ImmutableCredentials> StartFetchOnOwnThread() =>
        Task.Factory.StartNew(FetchAsync, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap();

    private async Task<ImmutableCredentials> FetchAsync()
    {
        try
        {
            return await fetch() ?? throw new InvalidOperationException();
        }
        catch (Exception error)
        {
            throw new HttpRequestException(
                $"no AWS credentials ({DescribeFailure(error)}); give the pod a role, set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, "
                + "or check AWS_PROFILE and run `aws sso login`");
        }
    }
}
