{{/* Half of Envoy's memory limit, in MiB. */}}
{{- define "extauthz.maxHeapMb" -}}
{{- $limit := toString .Values.envoy.resources.limits.memory -}}
{{- if not (regexMatch `^[0-9]+(\.[0-9]+)?[MG]i?$` $limit) -}}
  {{- fail (printf "envoy.resources.limits.memory cannot be %q; write it in Mi, Gi, M or G, such as 512Mi" $limit) -}}
{{- end -}}
{{- $unitBytes := get (dict "M" 1000000 "G" 1000000000 "Mi" 1048576 "Gi" 1073741824) (regexFind "[MG]i?" $limit) -}}
{{- $heap := divf (mulf (regexFind "[0-9.]+" $limit) $unitBytes) 2 1048576 | int -}}
{{- if lt $heap 32 -}}
  {{- fail (printf "envoy.resources.limits.memory is %s, too little for Envoy; give it 64Mi or more" $limit) -}}
{{- end -}}
{{- $heap -}}
{{- end -}}

{{/* Writes Envoy's config once. From then on extauthz keeps it current. */}}
{{- define "extauthz.envoyConfigContainer" -}}
- name: envoy-config
  {{- include "extauthz.configReader" . | nindent 2 }}
  args:
    - envoy
    - --config=/etc/extauthz/extauthz.yaml
    - --live=/etc/envoy
    - --port={{ int .Values.envoy.port }}
    - --check=unix:/run/extauthz/check.sock
    - --functions=unix:/run/extauthz/functions.sock
    - --max-heap-mb={{ include "extauthz.maxHeapMb" . }}
    {{- with .Values.tracing.address }}
    - {{ printf "--otlp=%s" . | quote }}
    {{- end }}
    {{- if .Values.tls.enabled }}
    - --tls-cert=/etc/tls/tls.crt
    - --tls-key=/etc/tls/tls.key
    {{- end }}
    {{- if .Values.tls.mutual }}
    - --client-ca=/etc/client-ca/ca.crt
    {{- end }}
    {{- if .Values.envoy.proxyProtocol }}
    - --proxy-protocol
    {{- end }}
    {{- if .Values.envoy.behindProxy }}
    - --behind-proxy
    {{- end }}
  {{- with .Values.env }}
  env:
    {{- toYaml . | nindent 4 }}
  {{- end }}
  volumeMounts:
    - {name: extauthz, mountPath: /etc/extauthz, readOnly: true}
    - {name: envoy-config, mountPath: /etc/envoy}
{{- end -}}

{{- define "extauthz.envoyContainer" -}}
- name: envoy
  image: {{ .Values.envoy.image | quote }}
  command: [envoy]
  args: [
    --config-path, /etc/envoy/envoy.yaml, --concurrency, {{ int .Values.envoy.concurrency | quote }}, --disable-hot-restart,
    --drain-time-s, "10", --drain-strategy, immediate]
  ports:
    - {name: api, containerPort: {{ int .Values.envoy.port }}}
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
    {{- toYaml .Values.envoy.resources | nindent 4 }}
  {{- include "extauthz.securityContext" . | nindent 2 }}
  volumeMounts:
    - {name: envoy-config, mountPath: /etc/envoy, readOnly: true}
    - {name: extauthz-socket, mountPath: /run/extauthz}
    {{- if .Values.tls.enabled }}
    - {name: envoy-tls, mountPath: /etc/tls, readOnly: true}
    {{- end }}
    {{- if .Values.tls.mutual }}
    - {name: envoy-client-ca, mountPath: /etc/client-ca, readOnly: true}
    {{- end }}
    {{- if .Values.envoy.backendCaConfigMap }}
    - {name: envoy-backend-ca, mountPath: /etc/backend-ca, readOnly: true}
    {{- end }}
{{- end -}}

{{- define "extauthz.envoyVolumes" -}}
- name: envoy-config
  emptyDir: {}
- name: extauthz-socket
  emptyDir: {}
{{- with .Values.tls.secretName }}
- name: envoy-tls
  secret: {secretName: {{ quote . }}}
{{- end }}
{{- with .Values.tls.clientCaSecretName }}
- name: envoy-client-ca
  secret:
    secretName: {{ quote . }}
    # The Secret may also hold the CA's key.
    items: [{key: ca.crt, path: ca.crt}]
{{- end }}
{{- with .Values.envoy.backendCaConfigMap }}
- name: envoy-backend-ca
  configMap: {name: {{ quote . }}}
{{- end }}
{{- end -}}
