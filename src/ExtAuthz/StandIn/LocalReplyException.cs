namespace ExtAuthz.StandIn;

/// <summary>Ends a request with a reply of the proxy's own. The message is for the developer, and has no secret and no query.</summary>
internal sealed class LocalReplyException(int status, string cause) : Exception(cause)
{
    public int Status => status;
}
