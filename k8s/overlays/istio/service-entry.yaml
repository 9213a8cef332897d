# Gives loopback the host name that a provider must have. One serves the whole mesh, so no kustomization names this file.
apiVersion: networking.istio.io/v1beta1
kind: ServiceEntry
metadata:
  name: extauthz
  namespace: istio-system
spec:
  hosts: [extauthz.local]
  resolution: STATIC
  endpoints:
    - address: 127.0.0.1
  ports:
    - {name: grpc, number: 9191, protocol: GRPC}
