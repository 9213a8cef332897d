# Only these keep the other pods of the cluster from the app and from the check port. Make sure that your cluster enforces them.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: books
spec:
  podSelector:
    matchLabels: {app: books}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 8081}]
      from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: envoy-gateway-system}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: extauthz
spec:
  podSelector:
    matchLabels: {app: extauthz}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 9191}]
      from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: envoy-gateway-system}
    # /metrics
    - ports: [{port: 9192}]
      from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: observability}
