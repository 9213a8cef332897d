{{- if ne .Values.mode "sidecar" }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "extauthz.metadata" . | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ int .Values.replicas }}
  {{- end }}
  selector:
    matchLabels:
      {{- include "extauthz.podLabels" . | nindent 6 }}
  template:
    metadata:
      {{- $labels := printf "%s\n%s" (include "extauthz.podLabels" .) (include "extauthz.labels" .) | fromYaml }}
      labels:
        {{- merge $labels .Values.podLabels | toYaml | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "extauthz.serviceAccountName" . | quote }}
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 40
      {{- range $key, $value := pick .Values "imagePullSecrets" "nodeSelector" "tolerations" "affinity" }}
      {{- if $value }}
      {{ $key }}:
        {{- toYaml $value | nindent 8 }}
      {{- end }}
      {{- end }}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "extauthz.podLabels" . | nindent 14 }}
      {{- if eq .Values.mode "gateway" }}
      initContainers:
        {{- include "extauthz.envoyConfigContainer" . | nindent 8 }}
        {{- include "extauthz.serviceContainer" . | nindent 8 }}
      containers:
        {{- include "extauthz.envoyContainer" . | nindent 8 }}
      volumes:
        {{- include "extauthz.configVolume" . | nindent 8 }}
        {{- include "extauthz.envoyVolumes" . | nindent 8 }}
      {{- else }}
      containers:
        {{- include "extauthz.serviceContainer" . | nindent 8 }}
      volumes:
        {{- include "extauthz.configVolume" . | nindent 8 }}
      {{- end }}
{{- end }}
