# A kustomization of its own, so that the components reach this Deployment alone.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - edge.yaml

components:
  - ../../../components/extauthz
  - ../../../components/envoy

patches:
  - path: tls-and-redis.yaml
