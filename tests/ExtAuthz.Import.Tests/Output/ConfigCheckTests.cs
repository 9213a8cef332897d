namespace ExtAuthz.Import.Tests.Output;

/// <summary>A config that the import writes must load once the values that it asks for are given.</summary>
public class ConfigCheckTests
{
    [Theory]
    [InlineData("http://${host}:port/a")]
    [InlineData("https://${host}:99999/a")]
    [InlineData("https://user:secret@${host}/a")]
    public void InvalidTextAroundAVariable_StopsTheImport(string uri) => WithUri(uri).AssertRejected("give that with --set", uri);

    [Fact]
    public void IssuerThatCanNeverBeValid_StopsTheImport() =>
        Imported.From(Files.HttpOpenApi("/a: {get: {security: [{users: []}]}}").Replace("https://id.example", "http://id.${domain}"))
            .AssertRejected("give that with --set", "id.${domain}");

    [Theory]
    [InlineData("${base}/a")]
    [InlineData("https://${host}/a")]
    [InlineData("http://${host}:${port}/a")]
    [InlineData("https://${id}.execute-api.${region}.amazonaws.com/${stage}/a")]
    [InlineData("http://a.example:8080${prefix}/a")]
    public void VariableInAnyPartOfAUrl_Imports(string uri) => Assert.Single(WithUri(uri).Routes);

    [Theory]
    [InlineData("FunctionArn: !Sub 'arn:${P}:lambda:${R}:${A}:function:${F}:${Alias}'")]
    [InlineData("FunctionArn: !Ref F, Identity: {Header: !Ref H, ReauthorizeEvery: !Ref Ttl, ValidationExpression: !Ref V}")]
    [InlineData("UserPoolArn: !Sub 'arn:aws:cognito-idp:${R}:${A}:userpool/${R}_${Id}'")]
    [InlineData("UserPoolArn: [!Ref One, !Ref Two]")]
    public void VariableInAnyPartOfAnAuthorizer_Imports(string authorizer)
    {
        var auth = $"Auth: {{DefaultAuthorizer: A, Authorizers: {{A: {{{authorizer}}}}}}}";

        Assert.Single(Imported.From(Files.Sam("Api", auth, "get /a")).Routes);
    }

    [Theory]
    [InlineData("Auth: {ResourcePolicy: {IpRangeWhitelist: [!Ref A, !Sub '${B}/32', !Sub '10.${C}.0.0/${D}']}}")]
    [InlineData("Auth: {ResourcePolicy: {AwsAccountWhitelist: [!Ref A, !Sub 'arn:aws:iam::${B}:role/${C}']}}")]
    [InlineData("Auth: {ApiKeyRequired: true, UsagePlan: {CreateUsagePlan: PER_API, Quota: {Limit: !Ref A, Period: !Ref B}}}")]
    [InlineData("MethodSettings: [{ThrottlingRateLimit: !Ref A, ThrottlingBurstLimit: !Ref B}]")]
    [InlineData("Cors: {AllowOrigin: !Sub \"'https://${A}'\", AllowMethods: !Ref B, AllowHeaders: !Ref C}")]
    public void VariableInAnyOtherSetting_Imports(string setting) =>
        Assert.Single(Imported.From(Files.Sam("Api", setting, "get /a")).Routes);

    [Fact]
    public void OriginThatCanNeverBeValid_IsLeftOut() => Assert.Equal(
        "[${env:APIGW_B}]",
        Imported.From(Files.Sam("HttpApi", "CorsConfiguration: {AllowOrigins: [!Sub 'https://${A}/', !Ref B]}", "get /a"))
            .At("api", "cors", "allowOrigins"));

    private static Imported WithUri(string uri) =>
        Imported.From(Files.HttpOpenApi($"/a: {{get: {{x-amazon-apigateway-integration: {{type: http_proxy, uri: '{uri}'}}}}}}"));
}
