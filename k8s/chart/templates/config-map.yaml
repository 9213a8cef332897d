apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "extauthz.metadata" . | nindent 2 }}
# As base64, since a YAML block would change line ends and Helm removes some text from whatever it renders.
binaryData:
  extauthz.yaml: {{ b64enc .Values.config | quote }}
  {{- range $name, $text := .Values.files }}
  {{ quote $name }}: {{ b64enc $text | quote }}
  {{- end }}
