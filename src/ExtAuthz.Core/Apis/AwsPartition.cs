namespace ExtAuthz.Core.Apis;

/// <summary>A group of AWS regions with its own ARN prefix and its own domain.</summary>
internal sealed record AwsPartition(string Name, string Domain, string RegionPrefix)
{
    /// <summary>As botocore's <c>partitions.json</c> lists them. The last one takes every other region.</summary>
    public static IReadOnlyList<AwsPartition> All { get; } =
    [
        new("aws-cn", "amazonaws.com.cn", "cn-"),
        new("aws-eusc", "amazonaws.eu", "eusc-"),
        new("aws-iso", "c2s.ic.gov", "us-iso-"),
        new("aws-iso-b", "sc2s.sgov.gov", "us-isob-"),
        new("aws-iso-e", "cloud.adc-e.uk", "eu-isoe-"),
        new("aws-iso-f", "csp.hci.ic.gov", "us-isof-"),
        new("aws-us-gov", "amazonaws.com", "us-gov-"),
        new("aws", "amazonaws.com", ""),
    ];

    public static AwsPartition Of(string region) =>
        All.First(partition => region.StartsWith(partition.RegionPrefix, StringComparison.Ordinal));
}
