apiVersion: apps/v1
kind: Deployment
metadata:
  name: books
spec:
  replicas: 2
  selector:
    matchLabels: {app: books}
  template:
    metadata:
      labels: {app: books}
    spec:
      serviceAccountName: books
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 40
      containers:
        - name: books
          image: mccutchen/go-httpbin:2.25.0
          env:
            # Not on loopback, where `kubectl port-forward` would reach it past the check.
            - name: HOST
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: PORT, value: "8081"}
          ports:
            - {name: http, containerPort: 8081}
          readinessProbe:
            httpGet: {path: /status/200, port: 8081}
          lifecycle:
            # Outlasts Envoy's drain, during which requests still arrive.
            preStop:
              sleep: {seconds: 22}
          resources:
            requests: {cpu: 10m, memory: 32Mi}
            limits: {memory: 128Mi}
          securityContext:
            runAsNonRoot: true
            runAsUser: 65532
            runAsGroup: 65532
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
