using Amazon.Runtime;
using Amazon.Runtime.Credentials;
using Amazon.RuntimeDependencies;
using Amazon.SecurityToken;

namespace ExtAuthz.Core.Signing;

/// <summary>The AWS SDK's default credential chain, set up to work in the native binary.</summary>
internal static class AwsCredentialChain
{
    // The SDK would load its STS client by reflection, which finds nothing in the native binary.
    static AwsCredentialChain() => GlobalRuntimeDependencyRegistry.Instance.RegisterSecurityTokenServiceClient(CreateStsClient);

    public static async Task<ImmutableCredentials> ResolveAsync() =>
        await DefaultAWSCredentialsIdentityResolver.GetCredentials().GetCredentialsAsync();

    private static AmazonSecurityTokenServiceClient? CreateStsClient(CreateInstanceContext context)
    {
        if (context.SecurityTokenServiceClientContextData is not { } sts || !IsForWebIdentity(sts))
        {
            return null;
        }

        var config = new AmazonSecurityTokenServiceConfig
        {
            RegionEndpoint = sts.Region,
            Timeout = TimeSpan.FromSeconds(5),
            MaxErrorRetry = 1,
            ClientAppId = "extauthz",
        };
        return new AmazonSecurityTokenServiceClient(new AnonymousAWSCredentials(), config);
    }

    // For IRSA the SDK does not set the action, so check its variable too. Any other role needs a client that signs.
    private static bool IsForWebIdentity(SecurityTokenServiceClientContext sts) =>
        sts.Action == SecurityTokenServiceClientContext.ActionContext.AssumeRoleWithWebIdentityCredentials
        || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("AWS_WEB_IDENTITY_TOKEN_FILE"));
}
