# Only these keep the other pods of the cluster from the app and from Redis. Make sure that your cluster enforces them.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: edge
spec:
  podSelector:
    matchLabels: {app: edge}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 8080}]
    # /metrics
    - ports: [{port: 9192}]
      from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: observability}
---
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
        - podSelector:
            matchLabels: {app: edge}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: redis
spec:
  podSelector:
    matchLabels: {app: redis}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 6379}]
      from:
        - podSelector:
            matchLabels: {app: edge}
