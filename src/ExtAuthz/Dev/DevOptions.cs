namespace ExtAuthz.Dev;

internal enum ProxyChoice
{
    Auto,
    Envoy,
    BuiltIn,
}

internal sealed record DevOptions(string ConfigPath, ProxyChoice Proxy, bool Echo);
