# A sample app that echoes each request, so that you can see the identity headers. It checks nothing itself.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - service.yaml
  - service-account.yaml
