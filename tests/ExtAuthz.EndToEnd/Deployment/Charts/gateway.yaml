# Every feature of gateway mode at once.
secretName: extauthz
files: {notes.txt: text}
env: [{name: STAGE, value: prod}]
envFrom: [{secretRef: {name: extauthz-env}}]
imagePullSecrets: [{name: pull}]
envoy:
  resources:
    limits: {memory: 1.5Gi}
  proxyProtocol: true
  behindProxy: true
  backendCaConfigMap: backend-ca
tls: {enabled: true, secretName: edge-tls, mutual: true, clientCaSecretName: clients}
redis: {address: "redis:6379"}
tracing: {address: "otel-collector.observability.svc.cluster.local:4317"}
service:
  type: LoadBalancer
  annotations: {note: "true"}
serviceAccount:
  annotations: {eks.amazonaws.com/role-arn: "arn:aws:iam::123456789012:role/extauthz"}
networkPolicy:
  from: [{ipBlock: {cidr: 192.0.2.0/24}}]
  adminFrom: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: observability}}}]
autoscaling: {enabled: true}
podMonitor:
  enabled: true
  labels: {release: prometheus}
podLabels: {team: books}
podAnnotations: {eks.amazonaws.com/skip-containers: envoy}
nodeSelector: {kubernetes.io/os: linux}
tolerations: [{key: edge, operator: Exists}]
affinity:
  nodeAffinity:
    preferredDuringSchedulingIgnoredDuringExecution:
      - {weight: 1, preference: {matchExpressions: [{key: edge, operator: Exists}]}}
