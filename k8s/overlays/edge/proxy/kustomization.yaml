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
  - target: {kind: Deployment}
    patch: |
      - {op: test, path: /spec/template/spec/initContainers/0/name, value: envoy-config}
      - {op: add, path: /spec/template/spec/initContainers/0/args/-, value: --tls-cert=/etc/tls/tls.crt}
      - {op: add, path: /spec/template/spec/initContainers/0/args/-, value: --tls-key=/etc/tls/tls.key}
