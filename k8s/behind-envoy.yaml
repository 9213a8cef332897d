# What an app changes to live behind Envoy.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: books
spec:
  template:
    spec:
      containers:
        - name: books
          # On loopback only Envoy can reach it, whether or not the cluster enforces network policies.
          env:
            - {name: HOST, value: 127.0.0.1, valueFrom: null}
          # Nor can the kubelet reach it there.
          ports: null
          readinessProbe: null
---
apiVersion: v1
kind: Service
metadata:
  name: books
spec:
  ports:
    - {port: 80, targetPort: api}
