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
