# Adds Envoy on port 8080, talking to extauthz over Unix sockets. Name it after the extauthz component.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - path: pod.yaml
    target: {kind: Deployment}
