# The edge, behind a TCP load balancer that sends the PROXY protocol:  kubectl apply -k k8s/overlays/edge-proxy-protocol
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../edge

patches:
  - target: {kind: Deployment, name: edge}
    patch: |
      - {op: test, path: /spec/template/spec/initContainers/0/name, value: envoy-config}
      - {op: add, path: /spec/template/spec/initContainers/0/args/-, value: --proxy-protocol}
  # Whoever reaches Envoy can name any source address. Put your load balancer's network here: this one admits nobody.
  - target: {kind: NetworkPolicy, name: edge}
    patch: |
      - {op: test, path: /spec/ingress/0/ports/0/port, value: 8080}
      - {op: add, path: /spec/ingress/0/from, value: [{ipBlock: {cidr: 192.0.2.0/24}}]}
