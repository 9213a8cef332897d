namespace ExtAuthz.Core.Signing;

/// <summary>What a request says about its own signature. None of it is verified yet.</summary>
internal sealed class ClaimedSignature
{
    public required CredentialScope Credential { get; init; }

    public required byte[] Signature { get; init; }

    public required DateTimeOffset Time { get; init; }

    public required string[] SignedHeaders { get; init; }

    /// <summary>The canonical query that the signature covers.</summary>
    public required string Query { get; init; }

    public required string? SessionToken { get; init; }

    /// <summary>A presigned URL's <c>X-Amz-Expires</c>, if it has one.</summary>
    public TimeSpan? Expires { get; init; }
}

/// <summary>The parts of <c>Credential=KEY/DAY/REGION/SERVICE/aws4_request</c>. Not a record, which would print the key.</summary>
internal sealed class CredentialScope(string accessKeyId, string day, string region, string service)
{
    public string AccessKeyId => accessKeyId;

    public string Day => day;

    public string Region => region;

    public string Service => service;
}
