{{- /* The client portal. It shares no role, Secret or selector with the gateway, since its role can read every client's secret. */ -}}
{{- $portal := .Values.portal -}}
{{- if $portal.enabled }}
{{- $name := include "extauthz.portalName" . }}
{{- $selector := printf "extauthz-portal: %s" (include "extauthz.name" . | quote) }}
{{- $labels := include "extauthz.labels" . | fromYaml | merge (dict "app.kubernetes.io/name" "extauthz-portal") }}
{{- $metadata := dict "name" $name "namespace" .Release.Namespace "labels" $labels | toYaml }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- $metadata | nindent 2 }}
spec:
  replicas: {{ int $portal.replicas }}
  selector:
    matchLabels:
      {{ $selector }}
  template:
    metadata:
      labels:
        {{ $selector }}
        {{- toYaml $labels | nindent 8 }}
      annotations:
        # The portal reads its files once, so a change must replace its pods.
        checksum/files: {{ list $portal.settings .Values.config .Values.files | toJson | sha256sum | quote }}
    spec:
      serviceAccountName: {{ $portal.serviceAccount.name | default $name | quote }}
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 40
      {{- range $key, $value := pick .Values "imagePullSecrets" "nodeSelector" "tolerations" }}
      {{- if $value }}
      {{ $key }}:
        {{- toYaml $value | nindent 8 }}
      {{- end }}
      {{- end }}
      containers:
        - name: portal
          image: {{ printf "%s:%s" $portal.image.repository ($portal.image.tag | default .Chart.AppVersion) | quote }}
          imagePullPolicy: {{ $portal.image.pullPolicy }}
          args: [--settings=/etc/extauthz/portal.yaml, "--listen=0.0.0.0:9194"]
          {{- with $portal.env }}
          env:
            {{- toYaml . | nindent 12 }}
          {{- end }}
          ports:
            - {name: http, containerPort: 9194}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 3
          lifecycle:
            # Requests still arrive until the proxy has heard that this pod is leaving.
            preStop:
              sleep: {seconds: 5}
          resources:
            {{- toYaml $portal.resources | nindent 12 }}
          {{- include "extauthz.securityContext" . | nindent 10 }}
          volumeMounts:
            - {name: portal, mountPath: /etc/extauthz, readOnly: true}
      volumes:
        - name: portal
          projected:
            # The settings are last, so that no other file replaces them.
            sources:
              {{- with $portal.secretName }}
              - secret: {name: {{ quote . }}}
              {{- end }}
              - configMap: {name: {{ include "extauthz.name" . | quote }}}
              - configMap: {name: {{ quote $name }}}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- $metadata | nindent 2 }}
binaryData:
  portal.yaml: {{ b64enc $portal.settings | quote }}
---
# Plain HTTP, for your own ingress or gateway to put TLS in front of.
apiVersion: v1
kind: Service
metadata:
  {{- $metadata | nindent 2 }}
spec:
  selector:
    {{ $selector }}
  ports:
    - {name: http, port: 80, targetPort: http}
{{- if not $portal.serviceAccount.name }}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- $metadata | nindent 2 }}
  {{- with $portal.serviceAccount.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
{{- if .Values.networkPolicy.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- $metadata | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{ $selector }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 9194}]
      from:
        {{- toYaml $portal.from | nindent 8 }}
{{- end }}
{{- end }}
