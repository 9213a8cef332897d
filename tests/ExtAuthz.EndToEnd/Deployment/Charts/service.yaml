mode: service
secretName: extauthz
envFrom: [{secretRef: {name: extauthz-env}}]
tracing: {address: "otel-collector.observability.svc.cluster.local:4317"}
networkPolicy:
  from: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: envoy-gateway-system}}}]
