{{/*
The parts of a pod, for a chart that has this one as a dependency, with mode: sidecar. Pass each .Subcharts.extauthz.
*/}}

{{- define "extauthz.sidecar.labels" -}}
{{- include "extauthz.requireSidecarMode" . -}}
{{ include "extauthz.podLabels" . }}
{{- end -}}

{{- define "extauthz.sidecar.initContainers" -}}
{{- include "extauthz.requireSidecarMode" . -}}
{{ include "extauthz.envoyConfigContainer" . }}
{{ include "extauthz.serviceContainer" . }}
{{- end -}}

{{- define "extauthz.sidecar.containers" -}}
{{- include "extauthz.requireSidecarMode" . -}}
{{ include "extauthz.envoyContainer" . }}
{{- end -}}

{{- define "extauthz.sidecar.volumes" -}}
{{- include "extauthz.requireSidecarMode" . -}}
{{ include "extauthz.configVolume" . }}
{{ include "extauthz.envoyVolumes" . }}
{{- end -}}

{{- define "extauthz.requireSidecarMode" -}}
{{- if ne (toString .Values.mode) "sidecar" -}}
  {{- fail "the sidecar's templates need mode: sidecar; set extauthz.mode, and pass them .Subcharts.extauthz" -}}
{{- end -}}
{{- end -}}
