{{- if and .Values.disruptionBudget.enabled (ne .Values.mode "sidecar") }}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "extauthz.metadata" . | nindent 2 }}
spec:
  maxUnavailable: {{ int .Values.disruptionBudget.maxUnavailable }}
  selector:
    matchLabels:
      {{- include "extauthz.podLabels" . | nindent 6 }}
{{- end }}
