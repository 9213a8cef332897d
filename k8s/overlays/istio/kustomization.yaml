# Istio's own sidecar asks extauthz in the same pod. The mesh needs mesh.yaml and service-entry.yaml first.
# No request reaches the app until publish/ is applied too.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../../app
  - authorization.yaml
  - network-policy.yaml

components:
  - ../../components/extauthz

patches:
  - path: in-mesh.yaml

configMapGenerator:
  - name: extauthz
    files: [extauthz.yaml]
    options: {disableNameSuffixHash: true}

images:
  # No image is published. Build the Dockerfile, and for a remote cluster name your copy of it here.
  - {name: extauthz, newName: extauthz, newTag: local}
