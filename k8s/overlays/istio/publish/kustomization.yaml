# Lets requests reach the app. kubectl continues after an object is rejected, so this is a separate step:
# apply it only once the folder above has been accepted. docs/kubernetes.md has the commands.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - sidecar.yaml
