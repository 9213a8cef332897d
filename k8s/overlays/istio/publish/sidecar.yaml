# The only way to the app: Istio's proxy takes requests on 8080, checks them, and passes them to loopback.
apiVersion: networking.istio.io/v1beta1
kind: Sidecar
metadata:
  name: books
spec:
  workloadSelector:
    labels: {app: books}
  ingress:
    - port: {name: http, number: 8080, protocol: HTTP}
      defaultEndpoint: 127.0.0.1:8081
