apiVersion: apps/v1
kind: Deployment
metadata:
  name: edge
spec:
  template:
    spec:
      initContainers:
        - name: envoy-config
          args:
            - envoy
            - --config=/etc/extauthz/extauthz.yaml
            - --check=unix:/run/extauthz/check.sock
            - --otlp=$(OTLP_ADDRESS)
            - --tls-cert=/etc/tls/tls.crt
            - --tls-key=/etc/tls/tls.key
            - --output=/etc/envoy/envoy.yaml
        - name: extauthz
          env:
            - {name: EXTAUTHZ_REDIS, value: "redis:6379"}
      containers:
        - name: envoy
          volumeMounts:
            - {name: tls, mountPath: /etc/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: edge-tls}
