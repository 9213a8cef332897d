# Lets requests reach the app. kubectl goes on after it has had an object refused, so this is a step of its own:
# apply it only once the folder above has been accepted. docs/kubernetes.md has the commands.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - route.yaml
