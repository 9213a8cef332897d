namespace ExtAuthz.Core.Outbound;

/// <summary>The server closed the connection before it sent any byte of an answer.</summary>
internal sealed class UnansweredException() : IOException("The connection closed before any byte of an answer.");
