namespace ExtAuthz.Core.Policies;

/// <summary>A copy of what a policy can ask about a request, which may outlive that request.</summary>
internal sealed record PolicyRequest(
    string Resource, string? PrincipalArn, string? SourceIp, DateTimeOffset Now, bool SecureTransport, string? UserAgent, string? Referer)
    : IPolicyRequest
{
    public static PolicyRequest CopyOf(IPolicyRequest request) => new(
        request.Resource, request.PrincipalArn, request.SourceIp, request.Now, request.SecureTransport, request.UserAgent, request.Referer);
}
