namespace ExtAuthz.EndToEnd.Rest;

[Collection(nameof(RestApi))]
public sealed class RestRoutingTests(RestApi api)
{
    [Theory]
    [InlineData("GET /prod/pets", "GET /pets", "/pets")]
    [InlineData("GET /prod/pets/", "GET /pets", "/pets/")]
    [InlineData("GET /prod//pets", "GET /pets", "/pets")]
    [InlineData("GET /prod/shop/cart", "GET /shop/cart", "/shop/cart")]
    [InlineData("PUT /prod/shop/cart", "ANY /shop/{proxy+}", "/shop/cart")]
    [InlineData("GET /prod/shop/a//b", "ANY /shop/{proxy+}", "/shop/a//b")]
    public async Task Request_TakesRestsRoute(string line, string route, string target)
    {
        var answer = await api.Service.Check(line);

        Assert.Equal((route, target), (answer.Route, answer.Backend.Target));
    }

    [Theory]
    [InlineData("GET /prod/nothing")]
    [InlineData("POST /prod/pets")]
    [InlineData("GET /prod/Pets")]
    [InlineData("GET /prod/shop")]
    [InlineData("GET /prod/shop/")]
    [InlineData("GET /prod")]
    public async Task UnknownPathOrMethod_Is403MissingAuthenticationToken(string line)
    {
        var answer = await api.Service.Check(line);

        Assert.Equal("""403 MissingAuthenticationTokenException {"message":"Missing Authentication Token"}""", RestApi.Describe(answer));
        Assert.NotNull(answer.Headers["x-amzn-requestid"]);
        Assert.NotNull(answer.Headers["x-amz-apigw-id"]);
    }

    [Fact]
    public async Task PathWithoutAStage_IsRefused() => Assert.Equal((403, "no_stage"), (await api.Service.Check("GET /pets")).Outcome);

    [Theory]
    [InlineData("/prod/shop/../token/a")]
    [InlineData("/prod/shop/%2e%2e/token/a")]
    [InlineData("/prod/shop/a%2Fb")]
    public async Task AmbiguousPath_Is400_HereToo(string target) =>
        Assert.Equal((400, "bad_path"), (await api.Service.Check(Request.Get(target))).Outcome);
}
