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
apiVersion: gateway.envoyproxy.io/v1alpha1
kind: SecurityPolicy
metadata:
  name: books
spec:
  targetRefs:
    # Through the Gateway the policy is accepted before any route exists.
    - {group: gateway.networking.k8s.io, kind: Gateway, name: books}
    # Another policy on the route would override the Gateway's, so this one takes that place too.
    - {group: gateway.networking.k8s.io, kind: HTTPRoute, name: books}
  extAuth:
    grpc:
      backendRefs: [{name: extauthz, port: 9191}]
      backendSettings:
        # Past the default of 1,024 at once, checks would fail.
        circuitBreaker: {maxConnections: 50000, maxPendingRequests: 50000, maxParallelRequests: 50000}
    # A function's default timeout, and a second more.
    timeout: 11s
    failOpen: false
    # Needs Envoy Gateway 1.8.
    statusOnError: 503
