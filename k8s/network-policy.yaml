apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: books
spec:
  podSelector:
    matchLabels: {app: books}
  policyTypes: [Ingress]
  ingress:
    # Envoy, from anywhere.
    - ports: [{port: 8080}]
    # /metrics
    - ports: [{port: 9192}]
      from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: observability}
