{{- if and .Values.serviceAccount.create (ne .Values.mode "sidecar") }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "extauthz.serviceAccountName" . | quote }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "extauthz.labels" . | nindent 4 }}
  {{- with .Values.serviceAccount.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
