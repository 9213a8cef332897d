apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      terminationGracePeriodSeconds: 40
      initContainers:
        # Writes Envoy's config from the same files and variables. From then on extauthz keeps it current.
        - name: envoy-config
          image: extauthz
          args:
            - envoy
            - --config=/etc/extauthz/extauthz.yaml
            - --check=unix:/run/extauthz/check.sock
            - --functions=unix:/run/extauthz/functions.sock
            - --otlp=$(OTLP_ADDRESS)
            - --max-heap-mb=$(ENVOY_MAX_HEAP_MB)
            - --live=/etc/envoy
          envFrom:
            - configMapRef: {name: extauthz-env, optional: true}
            - secretRef: {name: extauthz-env, optional: true}
          env:
            # Half of Envoy's memory limit, below. Change the two together.
            - {name: ENVOY_MAX_HEAP_MB, value: "256"}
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
            - {name: extauthz, mountPath: /etc/extauthz, readOnly: true}
            - {name: envoy-config, mountPath: /etc/envoy}
        - name: extauthz
          env:
            - {name: EXTAUTHZ_LISTEN, value: "unix:/run/extauthz/check.sock"}
            - {name: EXTAUTHZ_FUNCTIONS, value: "unix:/run/extauthz/functions.sock"}
            - {name: EXTAUTHZ_ENVOY_DIR, value: /etc/envoy}
          volumeMounts:
            - {name: envoy-config, mountPath: /etc/envoy}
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
            # SIGTERM ends Envoy at once. Before that it drains connections for 10 s, and requests get 10 s more to finish.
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
        - name: envoy-config
          emptyDir: {}
        - name: extauthz-socket
          emptyDir: {}
