using Amazon.Runtime;
using Amazon.Runtime.Credentials;
using Amazon.RuntimeDependencies;
using Amazon.SecurityToken;

namespace ExtAuthz.Core.Signing;

/// <summary>Shares one request for credentials among all callers, and makes it off the thread pool, since parts of the SDK block.</summary>
internal sealed class AwsCredentials(Func<Task<ImmutableCredentials>> fetch, TimeProvider clock)
{
    // The SDK keeps credentials and renews them minutes before they end. This only spares it a thread per call.
    private static readonly TimeSpan Reuse = TimeSpan.FromSeconds(30);

    private static readonly Lazy<bool> StsIsRegistered = new(RegisterSts);

    private readonly Lock _gate = new();
    private Task<ImmutableCredentials>? _current;
    private long _started;

    public static async Task<ImmutableCredentials> FromDefaultChain()
    {
        _ = StsIsRegistered.Value;
        return await DefaultAWSCredentialsIdentityResolver.GetCredentials().GetCredentialsAsync();
    }

    public Task<ImmutableCredentials> GetAsync(CancellationToken cancel)
    {
        lock (_gate)
        {
            if (_current is null || _current.IsFaulted || (_current.IsCompleted && clock.GetElapsedTime(_started) > Reuse))
            {
                _started = clock.GetTimestamp();
                _current = Task.Factory.StartNew(FetchAsync, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                    .Unwrap();
            }

            return _current.WaitAsync(cancel);
        }
    }

    // The SDK would load the STS client by reflection, which finds nothing in the native binary.
    private static bool RegisterSts()
    {
        GlobalRuntimeDependencyRegistry.Instance.RegisterSecurityTokenServiceClient(context =>
            context.SecurityTokenServiceClientContextData is { } sts && IsForWebIdentity(sts)
                ? new AmazonSecurityTokenServiceClient(new AnonymousAWSCredentials(), new AmazonSecurityTokenServiceConfig
                {
                    RegionEndpoint = sts.Region,
                    Timeout = TimeSpan.FromSeconds(5),
                    MaxErrorRetry = 1,
                    ClientAppId = "extauthz",
                })
                : null);
        return true;
    }

    // For IRSA the SDK does not name this action, so its variable decides. Any other role needs a client that signs.
    private static bool IsForWebIdentity(SecurityTokenServiceClientContext sts) =>
        sts.Action == SecurityTokenServiceClientContext.ActionContext.AssumeRoleWithWebIdentityCredentials
        || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("AWS_WEB_IDENTITY_TOKEN_FILE"));

    // The SDK's messages can quote what a credential source answered, so only the kind of failure is passed on.
    private static string Describe(Exception error) => error switch
    {
        AmazonServiceException { ErrorCode: { Length: > 0 and <= 64 } code } when code.All(char.IsAsciiLetter) => code,
        { InnerException: { } inner } => Describe(inner),
        _ => error.GetType().Name,
    };

    private async Task<ImmutableCredentials> FetchAsync()
    {
        try
        {
            return await fetch() ?? throw new InvalidOperationException();
        }
        catch (Exception error)
        {
            throw new HttpRequestException(
                $"no AWS credentials ({Describe(error)}); give the pod a role, or set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
        }
    }
}
