namespace ExtAuthz.Core.Policies;

/// <summary>What one policy says of a request. Among its statements, the last of these values wins.</summary>
internal enum PolicyVerdict
{
    NoMatch,
    Allow,
    Deny,
}
