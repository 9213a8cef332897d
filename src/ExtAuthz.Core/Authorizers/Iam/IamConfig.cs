using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Core.Authorizers.Iam;

internal sealed class IamConfig(Section section, string region) : AuthorizerConfig(section, "iam", [Origin.Signer], region)
{
    public string Region { get; } = region;

    public required IReadOnlyList<SigningPrincipal> Principals { get; init; }

    /// <summary>By access key, for the principals that have one.</summary>
    public required IReadOnlyDictionary<string, PolicyDocument> Policies { get; init; }

    public required int MaxBodyBytes { get; init; }

    public override TimeSpan LongestWait => TimeSpan.Zero;

    public SignerIdentity IdentityOf(SigningPrincipal principal) =>
        new(principal.Arn, principal.AccessKeyId) { Policy = Policies.GetValueOrDefault(principal.AccessKeyId) };
}

/// <summary>The principal whose key signed the request.</summary>
internal sealed class SignerIdentity(string arn, string accessKeyId) : Identity(arn)
{
    public override string Arn => Principal!;

    public string AccessKeyId { get; } = accessKeyId;

    public string AccountId => Arn.Split(':')[4];
}
