namespace ExtAuthz.Core.Signing;

internal sealed record SigningPrincipal(string Arn, string AccessKeyId, string SecretAccessKey, string? SessionToken)
{
    // A record would print its secrets.
    public override string ToString() => Arn;
}
