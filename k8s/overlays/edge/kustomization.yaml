# One shared Envoy and extauthz in front of many apps:  kubectl apply -k k8s/overlays/edge
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../../app
  - proxy
  - redis.yaml
  - scaling.yaml
  - network-policy.yaml

configMapGenerator:
  - name: extauthz
    files: [extauthz.yaml]
    options: {disableNameSuffixHash: true}

images:
  # No image is published. Build the Dockerfile, and for a remote cluster name your copy of it here.
  - {name: extauthz, newName: extauthz, newTag: local}
