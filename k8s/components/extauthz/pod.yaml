apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      initContainers:
        - name: extauthz
          image: extauthz
          # A native sidecar: ready before the other containers start, and stopped after they have ended.
          restartPolicy: Always
          args: [serve, --config=/etc/extauthz/extauthz.yaml]
          # For the config's ${env:NAME}.
          envFrom:
            - configMapRef: {name: extauthz-env, optional: true}
            - secretRef: {name: extauthz-env, optional: true}
          env:
            - {name: EXTAUTHZ_LISTEN, value: "127.0.0.1:9191"}
            # The kubelet probes the pod's address, not loopback.
            - {name: EXTAUTHZ_ADMIN, value: "0.0.0.0:9192"}
            - name: OTLP_ADDRESS
              valueFrom:
                configMapKeyRef: {name: otlp, key: address}
            - {name: OTEL_EXPORTER_OTLP_ENDPOINT, value: "http://$(OTLP_ADDRESS)"}
            - {name: OTEL_EXPORTER_OTLP_PROTOCOL, value: grpc}
          ports:
            - {name: admin, containerPort: 9192}
          startupProbe:
            httpGet: {path: /readyz, port: admin}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /readyz, port: admin}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: admin}
            timeoutSeconds: 3
          # Measured: see docs/kubernetes.md. No CPU limit, since CPU throttling would delay every request.
          resources:
            requests: {cpu: 150m, memory: 128Mi}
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
            # A whole volume, since a subPath is never updated.
            - {name: extauthz, mountPath: /etc/extauthz, readOnly: true}
      volumes:
        - name: extauthz
          projected:
            sources:
              - configMap: {name: extauthz}
              - secret: {name: extauthz, optional: true}
