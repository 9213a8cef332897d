namespace ExtAuthz.Terminal;

/// <summary>A flag or argument is invalid. The message has the form <c>problem; fix</c>.</summary>
internal sealed class UsageException(string message) : Exception(message);
