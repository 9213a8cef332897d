# gateway: Envoy and extauthz together.
# service: extauthz alone, for Istio or Envoy Gateway.
# sidecar: no pods; your own chart includes the containers.
mode: gateway

# The text of extauthz.yaml:  --set-file config=extauthz.yaml
config: ""
# More files beside it, by name:  --set-file 'files.keys\.json=keys.json'
files: {}
# A Secret of yours. Each key becomes a file beside the config, for ${file:KEY}.
secretName: ""
# Variables for ${env:NAME}, as in a container's spec. Each of the gateway's containers that reads the config gets them.
env: []
envFrom: []

# Records denials, and LETS THE REQUESTS THROUGH.
shadow: false
# denied, all or none.
logDecisions: denied

image:
  # Build the Dockerfile, and for a remote cluster name your copy of it here.
  repository: extauthz
  # Empty means the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# No CPU limit, since CPU throttling would delay every request.
resources:
  requests: {cpu: 150m, memory: 128Mi}
  limits: {memory: 256Mi}

envoy:
  # Not the distroless image, since the drain needs bash.
  image: envoyproxy/envoy:v1.40.2
  # In the pod. Beside an app, it must differ from the app's.
  port: 8080
  concurrency: 2
  # Half of the memory limit becomes --max-heap-mb.
  resources:
    requests: {cpu: 250m, memory: 64Mi}
    limits: {memory: 512Mi}
  # With either, Envoy trusts any peer, so networkPolicy.from must name the load balancer.
  proxyProtocol: false
  behindProxy: false
  # A ConfigMap of yours, mounted in Envoy at /etc/backend-ca, for an integration's caFile.
  backendCaConfigMap: ""

tls:
  enabled: false
  # A Secret with tls.crt and tls.key.
  secretName: ""
  # Requires a client certificate, signed by the ca.crt of this Secret.
  mutual: false
  clientCaSecretName: ""

# Shares throttles and quotas among the pods. Give one of the two.
redis:
  # As for --redis, such as redis:6379.
  address: ""
  # A Secret whose key `address` holds it, for an address with a password.
  secretName: ""

tracing:
  # HOST:PORT of a collector, for OTLP over gRPC without TLS.
  address: ""

service:
  type: ClusterIP
  # 0 means 80, 443 with TLS, and 9191 in service mode.
  port: 0
  annotations: {}

serviceAccount:
  create: true
  # Empty means the name of the other objects.
  name: ""
  # For IRSA: eks.amazonaws.com/role-arn.
  annotations: {}

networkPolicy:
  enabled: true
  # Peers that may reach Envoy; empty means anyone. In service mode: the proxies that may send checks, and required.
  from: []
  # Peers that may reach /metrics and the identity token's keys; empty means nobody.
  adminFrom: []

replicas: 2
autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 10
  cpuUtilization: 80
disruptionBudget:
  enabled: true
  maxUnavailable: 1

podMonitor:
  enabled: false
  interval: 30s
  labels: {}

podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}

# The client portal, in pods of its own. It reads config and files, but gets none of the gateway's Secrets or variables.
portal:
  enabled: false
  # The text of portal.yaml:  --set-file portal.settings=portal.yaml
  settings: ""
  # A Secret of yours. Each key becomes a file beside the settings, for ${file:KEY}.
  secretName: ""
  env: []
  image:
    repository: extauthz-portal
    tag: ""
    pullPolicy: IfNotPresent
  # More than one needs signIn.sessionKey in the settings.
  replicas: 1
  resources:
    requests: {cpu: 50m, memory: 128Mi}
    limits: {memory: 256Mi}
  serviceAccount:
    # An account of yours. Empty means that the chart makes one.
    name: ""
    # For IRSA: eks.amazonaws.com/role-arn.
    annotations: {}
  # Peers that may reach the portal, which speaks plain HTTP: your TLS proxy. Required while networkPolicy is enabled.
  from: []
