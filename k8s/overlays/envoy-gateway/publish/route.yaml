# Every path to one backend, so that only extauthz chooses among them.
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: books
spec:
  parentRefs: [{name: books}]
  rules:
    - backendRefs: [{name: books, port: 80}]
