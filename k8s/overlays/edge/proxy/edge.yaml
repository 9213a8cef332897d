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
      serviceAccountName: edge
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
  # Keeps the client's address, if the load balancer does. Behind one that does not, use the overlay edge-proxy-protocol.
  externalTrafficPolicy: Local
  selector: {app: edge}
  ports:
    - {name: https, port: 443, targetPort: api}
---
# For IRSA, annotate it with eks.amazonaws.com/role-arn.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: edge
