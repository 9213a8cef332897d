namespace ExtAuthz.Core.Integrations;

/// <summary>The HTTP version that Envoy speaks to an integration.</summary>
internal enum BackendProtocol
{
    Http1,
    Http2,
}
