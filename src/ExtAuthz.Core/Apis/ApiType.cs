namespace ExtAuthz.Core.Apis;

/// <summary>API Gateway's three kinds of API. A switch on this has no default arm, so the compiler finds each difference.</summary>
internal enum ApiType
{
    Http,
    Rest,

    /// <summary>The type of a <c>$connect</c> route, in either kind of API.</summary>
    WebSocket,
}
