# Adds extauthz to every Deployment of the kustomization that names this component.
# Its config is extauthz.yaml in the ConfigMap named extauthz. The Secret of that name, if there is one, appears beside it.
# The ConfigMap and the Secret named extauthz-env, if there are any, become its variables.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - path: pod.yaml
    target: {kind: Deployment}

configMapGenerator:
  - name: otlp
    literals:
      # Where extauthz and Envoy send traces, by OTLP over gRPC. Checks go on when nothing answers there.
      - address=otel-collector.observability.svc.cluster.local:4317
