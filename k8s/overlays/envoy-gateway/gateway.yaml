apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: books
spec:
  gatewayClassName: eg # the name of your GatewayClass for Envoy Gateway
  listeners:
    - name: https
      protocol: HTTPS
      port: 443
      tls:
        certificateRefs: [{name: edge-tls}]
---
# Every path to one backend, so that only extauthz chooses among them.
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: books
spec:
  parentRefs: [{name: books}]
  rules:
    - backendRefs: [{name: books, port: 80}]
---
apiVersion: gateway.envoyproxy.io/v1alpha1
kind: SecurityPolicy
metadata:
  name: books
spec:
  targetRefs:
    - {group: gateway.networking.k8s.io, kind: HTTPRoute, name: books}
  extAuth:
    grpc:
      backendRefs: [{name: extauthz, port: 9191}]
    # A function's default timeout, and a second more.
    timeout: 11s
    failOpen: false
    statusOnError: 503
