{{- if .Values.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "extauthz.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "extauthz.podLabels" . | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: {{ ternary 9191 (int .Values.envoy.port) (eq .Values.mode "service") }}}]
      {{- with .Values.networkPolicy.from }}
      from:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    {{- /* A rule with no peers admits everyone, so without them there is no rule. */}}
    {{- with .Values.networkPolicy.adminFrom }}
    - ports: [{port: 9192}]
      from:
        {{- toYaml . | nindent 8 }}
    {{- end }}
{{- end }}
