namespace ExtAuthz.Core.Responses;

internal readonly record struct Header(string Name, string Value, bool Appends = false);

/// <summary>What becomes of a request: it is forwarded, or the client gets a reply from the service.</summary>
internal abstract record Outcome;

/// <summary>An allow. <paramref name="Target"/> replaces path and query where it is set.</summary>
internal sealed record Forward(string? Target, List<Header> Set, List<string> Remove, IReadOnlyList<Header> ResponseHeaders) : Outcome;

/// <summary>A response in place of the backend's.</summary>
internal abstract record Reply(int Status, string Body, List<Header> Headers) : Outcome;

/// <summary>The error response to a denied request.</summary>
internal sealed record DenialReply(int Status, string Body, List<Header> Headers) : Reply(Status, Body, Headers);

/// <summary>The service's own answer to a request that is not denied, such as a CORS preflight.</summary>
internal sealed record DirectAnswer(int Status, string Body, List<Header> Headers) : Reply(Status, Body, Headers);
