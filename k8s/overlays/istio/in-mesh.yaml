apiVersion: apps/v1
kind: Deployment
metadata:
  name: books
spec:
  template:
    metadata:
      # A pod without Istio's proxy is not checked at all.
      labels: {sidecar.istio.io/inject: "true"}
      # extauthz fetches keys through that proxy, so the proxy must start first.
      annotations: {sidecar.istio.io/nativeSidecar: "true"}
