# A user's own chart, with the sidecar. The tests copy k8s/chart into its charts folder.
apiVersion: v2
name: books
version: 1.0.0
dependencies:
  - {name: extauthz, version: ">=0.2.0"}
