namespace ExtAuthz.EnvoyConfig;

/// <summary>What Envoy needs to know beyond the config file.</summary>
internal sealed record EnvoyOptions(int Port, Address Check, HostAndPort? Otlp, TlsFiles? Tls);

/// <summary>Paths on Envoy's side, never opened here.</summary>
internal sealed record TlsFiles(string Certificate, string Key, string? ClientCa);
