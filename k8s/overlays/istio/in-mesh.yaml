apiVersion: apps/v1
kind: Deployment
metadata:
  name: books
spec:
  template:
    metadata:
      labels: {sidecar.istio.io/inject: "true"}
      # extauthz fetches keys through that proxy, so the proxy must start first.
      annotations: {sidecar.istio.io/nativeSidecar: "true"}
    spec:
      containers:
        - name: books
          # On loopback, so that a pod which lacks Istio's proxy serves nobody.
          env:
            - {name: HOST, value: 127.0.0.1, valueFrom: null}
          ports: null
          readinessProbe: null
---
apiVersion: v1
kind: Service
metadata:
  name: books
spec:
  ports:
    - {port: 80, targetPort: 8080}
