apiVersion: apps/v1
kind: Deployment
metadata:
  name: extauthz
spec:
  replicas: 2
  selector:
    matchLabels: {app: extauthz}
  template:
    metadata:
      labels: {app: extauthz}
    spec:
      serviceAccountName: extauthz
      automountServiceAccountToken: false
---
apiVersion: v1
kind: Service
metadata:
  name: extauthz
spec:
  selector: {app: extauthz}
  ports:
    - {name: grpc, port: 9191, targetPort: grpc, appProtocol: kubernetes.io/h2c}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: extauthz
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: extauthz}
---
# For IRSA, annotate it with eks.amazonaws.com/role-arn.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: extauthz
