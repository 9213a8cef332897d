using System.Runtime.CompilerServices;
using Amazon;
using Amazon.Runtime;
using Amazon.Runtime.Credentials;
using Amazon.Runtime.SharedInterfaces;
using Amazon.RuntimeDependencies;
using Amazon.SecurityToken;
using Amazon.SSO;
using Amazon.SSOOIDC;

namespace ExtAuthz.Core.Signing;

/// <summary>
/// The AWS SDK's default credential chain, set up to work in the native binary. The SDK would load its STS and SSO clients by reflection,
/// which finds nothing there.
/// </summary>
internal static class AwsCredentialChain
{
    // The SDK keeps its resolved credentials until a profile file changes, and each replacement lives as long as its original.
    private static readonly ConditionalWeakTable<AssumeRoleAWSCredentials, AssumedRole> AssumedRoles = [];

    static AwsCredentialChain()
    {
        // None of these calls is signed: each carries a web identity token or an SSO token instead.
        var anonymous = new AnonymousAWSCredentials();
        var registry = GlobalRuntimeDependencyRegistry.Instance;
        registry.RegisterSecurityTokenServiceClient(context =>
            CreateStsClient(anonymous, context.SecurityTokenServiceClientContextData.Region));
        registry.RegisterSSOClient(context =>
            new AmazonSSOClient(anonymous, Configure(new AmazonSSOConfig(), context.SSOClientContextData.Region)));
        registry.RegisterSSOOIDCClient(context =>
            new AmazonSSOOIDCClient(anonymous, Configure(new AmazonSSOOIDCConfig(), context.SSOOIDCClientContextData.Region)));
    }

    public static async Task<ImmutableCredentials> ResolveAsync() =>
        await ReplaceAssumeRole(DefaultAWSCredentialsIdentityResolver.GetCredentials()).GetCredentialsAsync();

    // AssumeRole must be signed with the source profile's credentials, which the SDK does not pass to a registered client factory.
    private static AWSCredentials ReplaceAssumeRole(AWSCredentials credentials) =>
        credentials is AssumeRoleAWSCredentials role ? AssumedRoles.GetValue(role, original => new AssumedRole(original)) : credentials;

    private static AmazonSecurityTokenServiceClient CreateStsClient(AWSCredentials credentials, RegionEndpoint? region) =>
        new(credentials, Configure(new AmazonSecurityTokenServiceConfig(), region ?? RegionEndpoint.USEast1));

    private static TConfig Configure<TConfig>(TConfig config, RegionEndpoint region)
        where TConfig : ClientConfig
    {
        config.RegionEndpoint = region;
        config.Timeout = TimeSpan.FromSeconds(5);
        config.MaxErrorRetry = 1;
        config.ClientAppId = "extauthz";
        return config;
    }

    private sealed class AssumedRole : RefreshingAWSCredentials
    {
        private readonly AssumeRoleAWSCredentials _role;

        public AssumedRole(AssumeRoleAWSCredentials role)
        {
            _role = role;

            // Well below the shortest session, which lasts 15 minutes.
            PreemptExpiryTime = TimeSpan.FromMinutes(5);
        }

        // The SDK takes this path when the role is the source of another role.
        protected override CredentialsRefreshState GenerateNewCredentials() => GenerateNewCredentialsAsync().GetAwaiter().GetResult();

        protected override async Task<CredentialsRefreshState> GenerateNewCredentialsAsync()
        {
            using var client = CreateStsClient(ReplaceAssumeRole(_role.SourceCredentials), FallbackRegionFactory.GetRegionEndpoint());
            ICoreAmazonSTS sts = client;
            var credentials = await sts.CredentialsFromAssumeRoleAuthenticationAsync(_role.RoleArn, _role.RoleSessionName, _role.Options);
            return new CredentialsRefreshState(credentials, credentials.Expiration);
        }
    }
}
