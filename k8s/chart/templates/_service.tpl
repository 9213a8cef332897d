{{- define "extauthz.securityContext" -}}
securityContext:
  runAsNonRoot: true
  runAsUser: 1654
  runAsGroup: 1654
  readOnlyRootFilesystem: true
  allowPrivilegeEscalation: false
  capabilities: {drop: [ALL]}
  seccompProfile: {type: RuntimeDefault}
{{- end -}}

{{/* What the two containers that read the config have in common. */}}
{{- define "extauthz.configReader" -}}
image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
{{- with .Values.envFrom }}
envFrom:
  {{- toYaml . | nindent 2 }}
{{- end }}
resources:
  {{- toYaml .Values.resources | nindent 2 }}
{{ include "extauthz.securityContext" . }}
{{- end -}}

{{/* Beside Envoy it is a native sidecar: ready before the other containers start, and stopped after they have ended. */}}
{{- define "extauthz.serviceContainer" -}}
{{- $isAlone := eq .Values.mode "service" -}}
- name: extauthz
  {{- include "extauthz.configReader" . | nindent 2 }}
  args: [serve, --config=/etc/extauthz/extauthz.yaml]
  # These win over envFrom, so no shared ConfigMap can turn on shadow mode or move a listener.
  env:
    - {name: EXTAUTHZ_SHADOW, value: {{ .Values.shadow | quote }}}
    - {name: EXTAUTHZ_LOG_DECISIONS, value: {{ .Values.logDecisions | quote }}}
    - {name: EXTAUTHZ_ADMIN, value: "0.0.0.0:9192"}
    {{- if $isAlone }}
    - {name: EXTAUTHZ_LISTEN, value: "0.0.0.0:9191"}
    - {name: EXTAUTHZ_FUNCTIONS, value: "127.0.0.1:9193"}
    {{- else }}
    - {name: EXTAUTHZ_LISTEN, value: "unix:/run/extauthz/check.sock"}
    - {name: EXTAUTHZ_FUNCTIONS, value: "unix:/run/extauthz/functions.sock"}
    - {name: EXTAUTHZ_ENVOY_DIR, value: /etc/envoy}
    {{- end }}
    {{- with .Values.redis.address }}
    - {name: EXTAUTHZ_REDIS, value: {{ quote . }}}
    {{- end }}
    {{- with .Values.redis.secretName }}
    - name: EXTAUTHZ_REDIS
      valueFrom:
        secretKeyRef: {name: {{ quote . }}, key: address}
    {{- end }}
    {{- with .Values.tracing.address }}
    - {name: OTEL_EXPORTER_OTLP_ENDPOINT, value: {{ printf "http://%s" . | quote }}}
    - {name: OTEL_EXPORTER_OTLP_PROTOCOL, value: grpc}
    {{- end }}
    {{- with .Values.env }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
  ports:
    - {name: admin, containerPort: 9192}
    {{- if $isAlone }}
    - {name: grpc, containerPort: 9191}
    {{- end }}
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
  {{- if $isAlone }}
  lifecycle:
    # Checks still arrive until the proxies have heard that this pod is leaving.
    preStop:
      sleep: {seconds: 10}
  {{- else }}
  restartPolicy: Always
  {{- end }}
  volumeMounts:
    - {name: extauthz, mountPath: /etc/extauthz, readOnly: true}
    {{- if not $isAlone }}
    - {name: envoy-config, mountPath: /etc/envoy}
    - {name: extauthz-socket, mountPath: /run/extauthz}
    {{- end }}
{{- end -}}

{{/* The ConfigMap is last, so that no key of the Secret replaces the config. */}}
{{- define "extauthz.configVolume" -}}
- name: extauthz
  projected:
    sources:
      {{- with .Values.secretName }}
      - secret: {name: {{ quote . }}}
      {{- end }}
      - configMap: {name: {{ include "extauthz.name" . | quote }}}
{{- end -}}
