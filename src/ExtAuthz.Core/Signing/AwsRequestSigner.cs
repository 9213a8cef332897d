using Amazon.Runtime;

namespace ExtAuthz.Core.Signing;

/// <summary>Signs our own calls to AWS.</summary>
internal sealed class AwsRequestSigner(string service, string region, TimeProvider clock, Func<Task<ImmutableCredentials>> fetch)
{
    private readonly AwsCredentials _credentials = new(fetch, clock);

    /// <summary>Signs with the credentials of the AWS SDK's default chain, which is first asked by the first call.</summary>
    public AwsRequestSigner(string service, string region, TimeProvider clock)
        : this(service, region, clock, AwsCredentials.FromDefaultChain)
    {
    }

    /// <summary>Signs the host, the content type and every <c>x-amz-</c> header, so set those first.</summary>
    /// <exception cref="HttpRequestException">There are no credentials.</exception>
    public async Task SignAsync(HttpRequestMessage request, ReadOnlyMemory<byte> body, CancellationToken cancel)
    {
        var credentials = await _credentials.GetAsync(cancel);
        var uri = request.RequestUri!;
        var query = CanonicalQuery.Parse(uri.Query.AsSpan().TrimStart('?'))
            ?? throw new HttpRequestException("the URL's query cannot be signed");
        var time = clock.GetUtcNow();

        request.Headers.Host ??= uri.HostNameType == UriHostNameType.Dns
            ? uri.IdnHost + (uri.IsDefaultPort ? "" : $":{uri.Port}")
            : uri.Authority;
        Set(request, "x-amz-date", SignatureV4.Timestamp(time));
        Set(request, "x-amz-security-token", credentials.UseToken ? credentials.Token : null);

        var headers = HeadersToSign(request);
        var bodyHash = SignatureV4.Hash(body.Span);
        var canonical = SignatureV4.CanonicalRequest(request.Method.Method, uri.AbsolutePath, query.Text(), headers, bodyHash);
        var signature = Convert.ToHexStringLower(SignatureV4.Sign(canonical, credentials.SecretKey, time, region, service));
        var credential = $"{credentials.AccessKey}/{SignatureV4.Scope(time, region, service)}";
        var names = string.Join(';', headers.Select(header => header.Name));
        Set(request, "authorization", $"{SignatureV4.Algorithm} Credential={credential}, SignedHeaders={names}, Signature={signature}");
    }

    private static (string Name, string Value)[] HeadersToSign(HttpRequestMessage request) =>
    [
        .. request.Headers.NonValidated.Concat(request.Content?.Headers.NonValidated ?? default)
            .Select(header => (Name: header.Key.ToLowerInvariant(), Value: header.Value.ToString()))
            .Where(header => header.Name is "host" or "content-type" || header.Name.StartsWith("x-amz-", StringComparison.Ordinal))
            .OrderBy(header => header.Name, StringComparer.Ordinal),
    ];

    private static void Set(HttpRequestMessage request, string name, string? value)
    {
        request.Headers.Remove(name);
        if (value is not null)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }
    }
}
