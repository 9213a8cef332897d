namespace ExtAuthz.EndToEnd.Rules;

/// <summary>An access setting that would not be enforced as written must stop the file from loading.</summary>
public sealed class UnenforcedSettingTests
{
    [Theory]
    [InlineData("api: {require: {claim: sub, equals: a}}", "claim")]
    [InlineData("api: {trustedProxies: 10.1}", "10.1")]
    [InlineData("api: {cors: {allowOrigins: '*', allowCredentials: true}}", "credentials")]
    [InlineData("api: {resourcePolicy: {Statement: {Effect: deny, Principal: '*', Action: '*', Resource: '*'}}}", "Effect")]
    [InlineData("apiKeys: {a: {value: key-0123456789-0123456789, usagePlan: gold}}", "gold")]
    [InlineData("stages: {prod: {routeThrottles: {GET /typo: {rate: 1, burst: 1}}}}", "/typo")]
    [InlineData("  GET /b: {authorizer: none, require: {claim: sub, equals: a}}", "claim")]
    [InlineData("  GET /b: {authorizer: none, require: {value: $context.authorizer.userInfo.age, equals: 1}}", "userInfo")]
    [InlineData("  GET /b: {authorizer: none, require: {value: $request.path.id, equals: a}}", "id")]
    [InlineData("  GET /b: {authorizer: none, require: {value: $context.stage, equals: a, like: b}}", "like")]
    [InlineData("  GET /b: {authorizer: none, require: {value: $context.stage, noneOf: []}}", "noneOf")]
    [InlineData("  GET /b: {authorizer: none, grantInvoke: 'arn:aws:iam::123456789012:user/a'}", "grantInvoke")]
    public async Task Validate_SettingThatCannotBeEnforced_NamesItsLineAndCause(string line, string cause)
    {
        var result = await Cli.RunWith($"routes:\n  GET /a: {{authorizer: none}}\n{line}\n", "validate");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(result.Stderr.Split('\n'), error => error.Contains("extauthz.yaml:3:") && error.Contains(cause));
    }
}
