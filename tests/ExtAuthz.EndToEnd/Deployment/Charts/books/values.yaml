extauthz:
  mode: sidecar
  secretName: extauthz
  envFrom: [{secretRef: {name: extauthz-env}}]
  tracing: {address: "otel-collector.observability.svc.cluster.local:4317"}
