# The sample app, with Envoy and extauthz in its own pod:  kubectl apply -k k8s
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - app
  - network-policy.yaml

components:
  - components/extauthz
  - components/envoy

patches:
  - path: behind-envoy.yaml

configMapGenerator:
  - name: extauthz
    files: [extauthz.yaml]
    # With a name that stays the same, a change reloads in place. Without this line it rolls the pods.
    options: {disableNameSuffixHash: true}

images:
  # No image is published. Build the Dockerfile, and for a remote cluster name your copy of it here.
  - {name: extauthz, newName: extauthz, newTag: local}
