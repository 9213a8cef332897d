apiVersion: security.istio.io/v1
kind: AuthorizationPolicy
metadata:
  name: books
spec:
  selector:
    matchLabels: {app: books}
  action: CUSTOM
  provider: {name: extauthz}
  rules:
    # Every request but those for /metrics on the admin port. Only extauthz chooses among paths.
    - to:
        - operation: {notPorts: ["9192"]}
---
# Gives loopback the host name that a provider must have.
apiVersion: networking.istio.io/v1beta1
kind: ServiceEntry
metadata:
  name: extauthz
spec:
  hosts: [extauthz.local]
  resolution: STATIC
  endpoints:
    - address: 127.0.0.1
  ports:
    - {name: grpc, number: 9191, protocol: GRPC}
