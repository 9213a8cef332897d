# extauthz as a Deployment of its own.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml

components:
  - ../../../components/extauthz

patches:
  # With nothing to stand beside, the sidecar becomes the pod's one container.
  - target: {kind: Deployment}
    patch: |
      - {op: move, from: /spec/template/spec/initContainers, path: /spec/template/spec/containers}
      - {op: remove, path: /spec/template/spec/containers/0/restartPolicy}
  - path: shared.yaml
