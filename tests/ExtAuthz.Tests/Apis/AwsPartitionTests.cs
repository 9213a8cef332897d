using ExtAuthz.Core.Apis;

namespace ExtAuthz.Tests.Apis;

public sealed class AwsPartitionTests
{
    [Theory]
    [InlineData("eu-west-1", "aws", "amazonaws.com")]
    [InlineData("cn-north-1", "aws-cn", "amazonaws.com.cn")]
    [InlineData("eusc-de-east-1", "aws-eusc", "amazonaws.eu")]
    [InlineData("us-iso-east-1", "aws-iso", "c2s.ic.gov")]
    [InlineData("us-isob-east-1", "aws-iso-b", "sc2s.sgov.gov")]
    [InlineData("eu-isoe-west-1", "aws-iso-e", "cloud.adc-e.uk")]
    [InlineData("us-isof-south-1", "aws-iso-f", "csp.hci.ic.gov")]
    [InlineData("us-gov-west-1", "aws-us-gov", "amazonaws.com")]
    public void Region_GivesThePartitionOfArnsAndHosts(string region, string partition, string domain)
    {
        var config = Configs.Valid($"api: {{region: {region}}}\n" + Configs.Open + Configs.Routes("GET /a"));

        Assert.StartsWith($"arn:{partition}:execute-api:{region}:", config.Api.Arn);
        Assert.Equal(domain, AwsPartition.Of(region).Domain);
    }
}
