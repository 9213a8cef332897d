apiVersion: v2
name: extauthz
description: Amazon API Gateway's routes and authorizers, as an ext_authz service for Envoy
type: application
version: 0.2.0
appVersion: 0.2.0
# For native sidecars and the sleep hook.
kubeVersion: ">=1.30.0-0"
