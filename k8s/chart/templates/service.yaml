{{- if ne .Values.mode "sidecar" }}
apiVersion: v1
kind: Service
metadata:
  {{- include "extauthz.metadata" . | nindent 2 }}
  {{- with .Values.service.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  {{- if ne .Values.service.type "ClusterIP" }}
  # Keeps the client's address, if the load balancer does.
  externalTrafficPolicy: Local
  {{- end }}
  selector:
    {{- include "extauthz.podLabels" . | nindent 4 }}
  ports:
    - port: {{ include "extauthz.servicePort" . }}
      {{- if eq .Values.mode "gateway" }}
      name: {{ ternary "https" "http" .Values.tls.enabled }}
      targetPort: api
      {{- else }}
      name: grpc
      targetPort: grpc
      appProtocol: kubernetes.io/h2c
      {{- end }}
---
# For the identity token's keys. A Service of its own, so that no load balancer publishes /metrics.
apiVersion: v1
kind: Service
metadata:
  name: {{ printf "%s-admin" (include "extauthz.name" .) | quote }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "extauthz.labels" . | nindent 4 }}
spec:
  selector:
    {{- include "extauthz.podLabels" . | nindent 4 }}
  ports:
    - {name: http-admin, port: 9192, targetPort: admin}
{{- end }}
