# Envoy Gateway asks a shared extauthz. No request reaches the app until publish/ is applied too.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../../app
  - service
  - gateway.yaml
  - network-policy.yaml

configMapGenerator:
  - name: extauthz
    files: [extauthz.yaml]
    options: {disableNameSuffixHash: true}

images:
  # No image is published. Build the Dockerfile, and for a remote cluster name your copy of it here.
  - {name: extauthz, newName: extauthz, newTag: local}
