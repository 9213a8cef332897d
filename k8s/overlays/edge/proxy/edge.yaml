apiVersion: apps/v1
kind: Deployment
metadata:
  name: edge
spec:
  # No replicas: the autoscaler owns the number.
  selector:
    matchLabels: {app: edge}
  template:
    metadata:
      labels: {app: edge}
    spec:
      automountServiceAccountToken: false
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: edge}
      containers: []
---
apiVersion: v1
kind: Service
metadata:
  name: edge
spec:
  type: LoadBalancer
  # Keeps the client's address, for inCidr rules and resource policies.
  externalTrafficPolicy: Local
  selector: {app: edge}
  ports:
    - {name: https, port: 443, targetPort: api}
