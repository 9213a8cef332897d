namespace ExtAuthz.Core.Policies;

/// <summary>What a policy can ask about a request. The action is always <c>execute-api:Invoke</c>.</summary>
internal interface IPolicyRequest
{
    string Resource { get; }

    /// <summary>Null for a caller who did not sign.</summary>
    string? PrincipalArn { get; }

    string? SourceIp { get; }

    DateTimeOffset Now { get; }

    bool SecureTransport { get; }

    string? UserAgent { get; }

    string? Referer { get; }
}
