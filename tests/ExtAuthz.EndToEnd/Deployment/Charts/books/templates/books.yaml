apiVersion: apps/v1
kind: Deployment
metadata:
  name: books
spec:
  selector:
    matchLabels: {app: books}
  template:
    metadata:
      labels:
        app: books
        {{- include "extauthz.sidecar.labels" .Subcharts.extauthz | nindent 8 }}
    spec:
      serviceAccountName: books
      terminationGracePeriodSeconds: 40
      initContainers:
        {{- include "extauthz.sidecar.initContainers" .Subcharts.extauthz | nindent 8 }}
      containers:
        {{- include "extauthz.sidecar.containers" .Subcharts.extauthz | nindent 8 }}
        - name: books
          image: mccutchen/go-httpbin:2.25.0
          env:
            - {name: HOST, value: 127.0.0.1}
            - {name: PORT, value: "8081"}
          resources:
            requests: {cpu: 10m, memory: 32Mi}
            limits: {memory: 128Mi}
          {{- include "extauthz.securityContext" . | nindent 10 }}
      volumes:
        {{- include "extauthz.sidecar.volumes" .Subcharts.extauthz | nindent 8 }}
---
apiVersion: v1
kind: Service
metadata:
  name: books
spec:
  selector: {app: books}
  ports:
    - {name: http, port: 80, targetPort: api}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: books
