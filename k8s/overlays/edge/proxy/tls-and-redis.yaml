apiVersion: apps/v1
kind: Deployment
metadata:
  name: edge
spec:
  template:
    spec:
      initContainers:
        # A patch puts the containers that it names first, and this one must run before extauthz.
        - name: envoy-config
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
