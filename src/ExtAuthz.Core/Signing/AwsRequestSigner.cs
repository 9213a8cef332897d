using Amazon.Runtime;

namespace ExtAuthz.Core.Signing;

/// <summary>Signs outbound calls to AWS with Signature Version 4.</summary>
internal sealed class AwsRequestSigner(string service, string region, TimeProvider clock, Func<Task<ImmutableCredentials>> fetch)
{
    private readonly AwsCredentials _credentials = new(fetch, clock);

    /// <summary>Signs with the credentials of the AWS SDK's default chain, which is resolved at the first call.</summary>
    public AwsRequestSigner(string service, string region, TimeProvider clock)
        : this(service, region, clock, AwsCredentialChain.ResolveAsync)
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

        request.Headers.Host ??= HostHeaderOf(uri);
        SetHeader(request, "x-amz-date", SignatureV4.Timestamp(time));
        SetHeader(request, "x-amz-security-token", credentials.UseToken ? credentials.Token : null);

        var headers = HeadersToSign(request);
        var bodyHash = SignatureV4.Hash(body.Span);
        var canonical = SignatureV4.CanonicalRequest(request.Method.Method, uri.AbsolutePath, query.Text(), headers, bodyHash);
        var signature = Convert.ToHexStringLower(SignatureV4.Sign(canonical, credentials.SecretKey, time, region, service));
        var credential = $"{credentials.AccessKey}/{SignatureV4.Scope(time, region, service)}";
        var names = string.Join(';', headers.Select(header => header.Name));
        var authorization = $"{SignatureV4.Algorithm} Credential={credential}, SignedHeaders={names}, Signature={signature}";
        SetHeader(request, "authorization", authorization);
    }

    private static string HostHeaderOf(Uri uri)
    {
        if (uri.HostNameType != UriHostNameType.Dns)
        {
            return uri.Authority;
        }

        return uri.IsDefaultPort ? uri.IdnHost : $"{uri.IdnHost}:{uri.Port}";
    }

    private static (string Name, string Value)[] HeadersToSign(HttpRequestMessage request)
    {
        var contentHeaders = request.Content?.Headers.NonValidated ?? default;
        var signed = request.Headers.NonValidated.Concat(contentHeaders)
            .Select(header => (Name: header.Key.ToLowerInvariant(), Value: header.Value.ToString()))
            .Where(header => header.Name is "host" or "content-type" || header.Name.StartsWith("x-amz-", StringComparison.Ordinal));
        return [.. signed.OrderBy(header => header.Name, StringComparer.Ordinal)];
    }

    private static void SetHeader(HttpRequestMessage request, string name, string? value)
    {
        request.Headers.Remove(name);
        if (value is not null)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }
    }
}
