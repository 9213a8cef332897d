using ExtAuthz.Core.Invocations;

namespace ExtAuthz.Telemetry;

/// <summary>Is told of every request to the function bridge. It must not block or throw.</summary>
internal interface IInvocationLog
{
    void Write(Invocation invocation, ProxyResponse response, TimeSpan elapsed);

    /// <summary>For a request without a valid ticket.</summary>
    void WriteRejection(string detail);
}
