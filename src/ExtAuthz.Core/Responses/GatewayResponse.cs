namespace ExtAuthz.Core.Responses;

/// <summary>What API Gateway tells a denied client. Clients match on its text.</summary>
internal sealed record GatewayResponse(int Status, string? Message)
{
    /// <summary>A REST API's <c>x-amzn-errortype</c>.</summary>
    public string? ErrorType { get; init; }

    /// <summary>The body's one member. Some responses of a REST API spell it <c>Message</c>.</summary>
    public string MessageMember { get; init; } = "message";

    /// <summary>A REST API writes one of its bodies so.</summary>
    public bool HasSpaceAfterColon { get; init; }

    /// <summary>The value of <c>www-authenticate</c>.</summary>
    public string? Challenge { get; init; }

    /// <summary>A response whose message is the text of its status.</summary>
    public static GatewayResponse Plain(int status) => new(status, StatusText(status));

    private static string StatusText(int status) => status switch
    {
        400 => "Bad Request",
        401 => "Unauthorized",
        403 => "Forbidden",
        404 => "Not Found",
        414 => "Request-URI Too Long",
        429 => "Too Many Requests",
        503 => "Service Unavailable",
        _ => "Internal Server Error",
    };
}
