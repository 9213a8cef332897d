namespace ExtAuthz.Core.Outbound;

/// <summary>A call gave no usable answer. The message is for the operator, and never quotes the answer.</summary>
internal sealed class FetchException(string message, int status = 0) : Exception(message)
{
    /// <summary>The answer's HTTP status, or 0 if the status was not the problem.</summary>
    public int Status { get; } = status;

    public FetchFailure Kind { get; init; }

    public static FetchException TimedOut(string message = "it did not answer in time") => new(message) { Kind = FetchFailure.Timeout };

    public static FetchException QueueFull(string message) => new(message) { Kind = FetchFailure.QueueFull };
}

/// <summary>The causes for which a function backend's client gets different responses.</summary>
internal enum FetchFailure
{
    Other,
    Timeout,
    QueueFull,
    AnswerTooLarge,
}
