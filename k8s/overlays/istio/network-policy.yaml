# Named as in every overlay, so that it replaces theirs.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: books
spec:
  podSelector:
    matchLabels: {app: books}
  policyTypes: [Ingress]
  ingress:
    # Istio's proxy, from anywhere.
    - ports: [{port: 8080}]
    # /metrics, and Istio's own
    - ports: [{port: 9192}, {port: 15020}, {port: 15090}]
      from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: observability}
