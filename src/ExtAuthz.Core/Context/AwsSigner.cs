namespace ExtAuthz.Core.Context;

/// <summary>The AWS principal whose key signed a request.</summary>
internal sealed record AwsSigner(string Arn, string AccessKeyId)
{
    public string AccountId { get; } = Arn.Split(':')[4];
}
