namespace ExtAuthz.Core.Apis;

/// <summary>A group of AWS regions with its own ARN prefix and its own domain.</summary>
internal sealed record AwsPartition(string Name, string Domain)
{
    public static AwsPartition Of(string region)
    {
        if (region.StartsWith("cn-", StringComparison.Ordinal))
        {
            return new AwsPartition("aws-cn", "amazonaws.com.cn");
        }

        if (region.StartsWith("us-gov-", StringComparison.Ordinal))
        {
            return new AwsPartition("aws-us-gov", "amazonaws.com");
        }

        return new AwsPartition("aws", "amazonaws.com");
    }
}
