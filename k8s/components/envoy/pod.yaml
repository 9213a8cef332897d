apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      terminationGracePeriodSeconds: 40
      initContainers:
        # Writes Envoy's config from the same ConfigMap. It gets no secrets, and needs none.
        - name: envoy-config
          image: extauthz
          args:
            - envoy
            - --config=/etc/extauthz/extauthz.yaml
            - --check=unix:/run/extauthz/check.sock
            - --otlp=$(OTLP_ADDRESS)
            - --output=/etc/envoy/envoy.yaml
          env:
            - name: OTLP_ADDRESS
              valueFrom:
                configMapKeyRef: {name: otlp, key: address}
          resources:
            requests: {cpu: 10m, memory: 32Mi}
            limits: {memory: 256Mi}
          securityContext:
            runAsNonRoot: true
            runAsUser: 1654
            runAsGroup: 1654
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
          volumeMounts:
            - {name: extauthz-config, mountPath: /etc/extauthz, readOnly: true}
            - {name: envoy-config, mountPath: /etc/envoy}
        - name: extauthz
          env:
            - {name: EXTAUTHZ_LISTEN, value: "unix:/run/extauthz/check.sock"}
          volumeMounts:
            - {name: extauthz-socket, mountPath: /run/extauthz}
      containers:
        - name: envoy
          # Not the distroless image, since the drain needs bash.
          image: envoyproxy/envoy:v1.40.2
          command: [envoy]
          args: [
            --config-path, /etc/envoy/envoy.yaml, --concurrency, "2", --disable-hot-restart,
            --drain-time-s, "10", --drain-strategy, immediate]
          ports:
            - {name: api, containerPort: 8080}
          # Envoy's admin port can stop it, so it stays on loopback, out of the kubelet's reach.
          readinessProbe:
            tcpSocket: {port: api}
            periodSeconds: 5
          lifecycle:
            # SIGTERM ends Envoy at once. Before that it sends its clients away for 10 s, and requests get 10 s more to finish.
            preStop:
              exec:
                command:
                  - bash
                  - -c
                  - |
                    exec 3<>/dev/tcp/127.0.0.1/9901
                    printf 'POST /drain_listeners?graceful HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n' >&3
                    sleep 20
          resources:
            requests: {cpu: 250m, memory: 64Mi}
            limits: {memory: 512Mi}
          securityContext:
            runAsNonRoot: true
            runAsUser: 1654
            runAsGroup: 1654
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
          volumeMounts:
            - {name: envoy-config, mountPath: /etc/envoy, readOnly: true}
            - {name: extauthz-socket, mountPath: /run/extauthz}
      volumes:
        - name: extauthz-config
          configMap: {name: extauthz}
        - name: envoy-config
          emptyDir: {}
        - name: extauthz-socket
          emptyDir: {}
