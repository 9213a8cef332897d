{{/*
The name of every object. Two releases must never share one, since it is also the selector: so a long one is cut and gets a hash.
*/}}
{{- define "extauthz.name" -}}
{{- $name := printf "%s-%s" .Release.Name .Chart.Name | lower -}}
{{- if eq .Release.Name .Chart.Name -}}
  {{- $name = .Release.Name -}}
{{- end -}}
{{- if gt (len $name) 57 -}}
  {{- $name = printf "%s-%s" (trunc 48 $name) (sha256sum $name | trunc 8) -}}
{{- end -}}
{{- $name -}}
{{- end -}}

{{/* A Service's name has at most 63 characters. */}}
{{- define "extauthz.portalName" -}}
{{- $name := include "extauthz.name" . -}}
{{- if gt (len $name) 56 -}}
  {{- $name = printf "%s-%s" (trunc 47 $name) (sha256sum $name | trunc 8) -}}
{{- end -}}
{{- printf "%s-portal" $name -}}
{{- end -}}

{{/* What the Services and policies select. The key is our own, so that it can stand beside the labels of a user's pod. */}}
{{- define "extauthz.podLabels" -}}
extauthz: {{ include "extauthz.name" . | quote }}
{{- end -}}

{{- define "extauthz.labels" -}}
app.kubernetes.io/name: extauthz
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service | quote }}
{{- end -}}

{{- define "extauthz.metadata" -}}
name: {{ include "extauthz.name" . | quote }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "extauthz.labels" . | nindent 2 }}
{{- end -}}

{{- define "extauthz.serviceAccountName" -}}
{{- .Values.serviceAccount.name | default (include "extauthz.name" .) -}}
{{- end -}}

{{- define "extauthz.servicePort" -}}
{{- if .Values.service.port -}}
  {{- int .Values.service.port -}}
{{- else if eq .Values.mode "service" -}}
  9191
{{- else if .Values.tls.enabled -}}
  443
{{- else -}}
  80
{{- end -}}
{{- end -}}
