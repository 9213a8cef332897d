using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Tests.Outbound;

public sealed class FetcherTests : IDisposable
{
    private readonly StubServer _server = new();
    private readonly Fetcher _fetcher = new(new TransportSecurity(Roots: null, InsecureHttp: false, Fingerprint: ""));

    public void Dispose() => _server.Dispose();

    [Fact]
    public async Task Accept_IsTheCallersOwn_AndTheContentTypeIsShown()
    {
        _server.Answer("/a", "x", headers: "content-type: Application/JWT; charset=utf-8\r\n");

        var answer = await Get("/a", ("accept", "application/jwt"));

        Assert.Contains("accept: application/jwt", _server.LastHead.ToLowerInvariant().Split('\n'));
        Assert.Equal("application/jwt", answer.ContentType);
    }

    [Fact]
    public async Task Redirect_KeepsCredentialsOnlyWithinTheOrigin()
    {
        using var other = new StubServer();
        _server.Answer("/a", "", 302, "location: /b\r\n");
        _server.Answer("/b", "", 308, $"location: {other.Url}/c\r\n");
        other.Answer("/c", "found");

        var answer = await Get("/a", ("authorization", "Bearer secret"), ("x-key", "secret"), ("accept", "text/plain"));

        Assert.Equal("found"u8, answer.Body);
        Assert.Contains("Bearer secret", _server.LastHead);
        Assert.DoesNotContain("secret", other.LastHead);
        Assert.Contains("text/plain", other.LastHead);
    }

    [Fact]
    public async Task RedirectLoop_Ends()
    {
        _server.Answer("/a", "", 307, "location: /a\r\n");

        var error = await Assert.ThrowsAsync<FetchException>(() => Get("/a"));

        Assert.Equal("it redirects more than 5 times", error.Message);
        Assert.Equal(6, _server.Calls("/a"));
    }

    [Theory]
    [InlineData("https://a.example", "http://127.0.0.1/", true, "from https to plain http")]
    [InlineData("http://127.0.0.1", "http://b.example/", false, "see `insecureHttp`")]
    [InlineData("https://a.example", "https://xn--\u00fc.example/", true, "without an http or https `location`")]
    [InlineData("https://a.example", "ftp://a.example/", true, "without an http or https `location`")]
    public void UnsafeRedirect_IsRefusedBeforeAnyCall(string from, string location, bool insecureHttp, string cause)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, from);
        using var response = new HttpResponseMessage { Headers = { Location = new Uri(location) } };
        var redirect = new Fetched(302, [], response.Headers, ContentType: null);
        var security = new TransportSecurity(Roots: null, insecureHttp, Fingerprint: "");

        var error = Assert.Throws<FetchException>(() => Redirects.NextRequest(request, redirect, security));

        Assert.Contains(cause, error.Message);
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("br")]
    public async Task CorruptCompression_IsNamed(string encoding)
    {
        _server.Answer("/a", "this is not compressed at all", headers: $"content-encoding: {encoding}\r\n");

        var error = await Assert.ThrowsAsync<FetchException>(() => Get("/a"));

        Assert.Equal("its answer cannot be decompressed", error.Message);
    }

    private async Task<Fetched> Get(string path, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, _server.Url + path);
        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return await _fetcher.SendFollowingRedirectsAsync(request, TestContext.Current.CancellationToken);
    }
}
