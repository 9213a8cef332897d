# Not for kubectl:  istioctl install -f mesh.yaml. In a mesh that exists, add the provider to its own meshConfig.
apiVersion: install.istio.io/v1alpha1
kind: IstioOperator
spec:
  meshConfig:
    extensionProviders:
      - name: extauthz
        envoyExtAuthzGrpc:
          # With its namespace: if two namespaces define a bare host, Istio denies every request.
          service: istio-system/extauthz.local
          port: 9191
          # A function's default timeout, and a second more. Istio's own default is ten minutes.
          timeout: 11s
          failOpen: false
          statusOnError: "503"
