using Amazon.Runtime;
using ExtAuthz.Core.Signing;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Signing;

public sealed class AwsRequestSignerTests
{
    private static readonly ImmutableCredentials Keys = new("AKIDEXAMPLE", "test-secret", null);

    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2024, 1, 2, 3, 4, 5, TimeSpan.Zero));
    private int _fetches;

    [Fact]
    public async Task Sign_KnownRequest_GivesBotocoresSignature()
    {
        using var request = await SignAsync(Signer(() => Task.FromResult(Keys)));

        Assert.Equal(
            "AWS4-HMAC-SHA256 Credential=AKIDEXAMPLE/20240102/us-east-1/execute-api/aws4_request, SignedHeaders=host;x-amz-date, "
            + "Signature=e54b95a9b3a129b732fbe7a124bb547a82674f4dd037841a63cbf0f606156ee1",
            request.Headers.NonValidated["authorization"].ToString());
    }

    [Fact]
    public async Task Sign_ManyAtOnceAndOneHangsUp_TheRestShareOneFetch()
    {
        var source = new TaskCompletionSource<ImmutableCredentials>();
        var signer = Signer(() => source.Task);
        using var hangUp = new CancellationTokenSource();
        var first = SignAsync(signer, hangUp.Token);
        var others = Enumerable.Range(0, 100).Select(_ => SignAsync(signer)).ToList();

        await hangUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first);
        source.SetResult(Keys);
        await Task.WhenAll(others);

        Assert.Equal(1, _fetches);
    }

    [Fact]
    public async Task Sign_AfterAFailureAndAfterAWhile_FetchesAgain()
    {
        var signer = Signer(() => _fetches == 1 ? throw new AmazonClientException("hunter2") : Task.FromResult(Keys));
        Assert.Equal(0, _fetches);

        var error = await Assert.ThrowsAsync<HttpRequestException>(() => SignAsync(signer));
        await SignAsync(signer);
        await SignAsync(signer);
        Assert.Equal(2, _fetches);
        _clock.Advance(TimeSpan.FromMinutes(1));
        await SignAsync(signer);

        Assert.Equal(3, _fetches);
        Assert.DoesNotContain("hunter2", error.ToString());
    }

    private static async Task<HttpRequestMessage> SignAsync(AwsRequestSigner signer, CancellationToken cancel = default)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, "https://api.example.com/prod/a%20b?b=2&a=x%20y");
        await signer.SignAsync(request, "{}"u8.ToArray(), cancel);
        return request;
    }

    private AwsRequestSigner Signer(Func<Task<ImmutableCredentials>> fetch) => new("execute-api", "us-east-1", _clock, () =>
    {
        Interlocked.Increment(ref _fetches);
        return fetch();
    });
}
