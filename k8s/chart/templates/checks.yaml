{{- /* Rejects values that fit the schema one by one, but together would leave something open or be ignored. It renders nothing. */ -}}
{{- $tls := .Values.tls -}}
{{- $policy := .Values.networkPolicy -}}
{{- $trustsPeers := or .Values.envoy.proxyProtocol .Values.envoy.behindProxy -}}

{{- if not (trim .Values.config) -}}
  {{- fail "config is empty; pass the file with --set-file config=extauthz.yaml" -}}
{{- end -}}
{{- if regexMatch `^[^\s:]+$` .Values.config -}}
  {{- fail "config looks like a file's name, and must be its text; use --set-file in place of --set" -}}
{{- end -}}
{{- if hasKey .Values.files "extauthz.yaml" -}}
  {{- fail "files cannot hold extauthz.yaml; pass that as config" -}}
{{- end -}}
{{- range .Values.env -}}
  {{- if hasPrefix "EXTAUTHZ_" .name -}}
    {{- fail (printf "env cannot set %s, since the chart sets the service's flags; use its values" .name) -}}
  {{- end -}}
{{- end -}}
{{- if hasKey .Values.podLabels "extauthz" -}}
  {{- fail "podLabels cannot set `extauthz`, which the NetworkPolicy selects; choose another key" -}}
{{- end -}}

{{- if ne $tls.enabled (not (empty $tls.secretName)) -}}
  {{- fail "tls.enabled and tls.secretName go together; set both" -}}
{{- end -}}
{{- if ne $tls.mutual (not (empty $tls.clientCaSecretName)) -}}
  {{- fail "tls.mutual and tls.clientCaSecretName go together; set both" -}}
{{- end -}}
{{- if and $tls.mutual (not $tls.enabled) -}}
  {{- fail "tls.mutual needs TLS; set tls.enabled and tls.secretName" -}}
{{- end -}}

{{- if and (not $policy.enabled) (or $policy.from $policy.adminFrom .Values.portal.from) -}}
  {{- fail "networkPolicy.enabled is false, so its peers would not be enforced; turn it on, or remove them" -}}
{{- end -}}
{{- if and $policy.enabled .Values.podMonitor.enabled (not $policy.adminFrom) -}}
  {{- fail "the NetworkPolicy would block the PodMonitor; name Prometheus in networkPolicy.adminFrom" -}}
{{- end -}}

{{- if eq .Values.mode "service" -}}
  {{- if or $tls.enabled $trustsPeers .Values.envoy.backendCaConfigMap -}}
    {{- fail "mode is service, which has no Envoy to apply tls and envoy to; set them on your own proxy" -}}
  {{- end -}}
  {{- if ne .Values.service.type "ClusterIP" -}}
    {{- fail "the check port has no TLS and no authentication; keep service.type ClusterIP" -}}
  {{- end -}}
  {{- if and $policy.enabled (not $policy.from) -}}
    {{- fail "any pod could send checks; name your proxies in networkPolicy.from" -}}
  {{- end -}}
{{- else if and $trustsPeers $policy.enabled (not $policy.from) -}}
  {{- fail "with envoy.proxyProtocol or envoy.behindProxy, Envoy trusts any peer; name the load balancer in networkPolicy.from" -}}
{{- end -}}

{{- if and .Values.redis.address .Values.redis.secretName -}}
  {{- fail "redis.address and redis.secretName are both set; keep one" -}}
{{- end -}}
{{- if contains "password=" (lower .Values.redis.address) -}}
  {{- fail "redis.address would show its password in the pod's spec; put it in a Secret, and set redis.secretName" -}}
{{- end -}}
{{- if and (not .Values.serviceAccount.create) (not .Values.serviceAccount.name) -}}
  {{- fail "serviceAccount.create is false; name yours in serviceAccount.name" -}}
{{- end -}}
{{- if and .Values.serviceAccount.annotations (or (not .Values.serviceAccount.create) (eq .Values.mode "sidecar")) -}}
  {{- fail "the chart makes no ServiceAccount here, so serviceAccount.annotations would be ignored; annotate your own" -}}
{{- end -}}
{{- if gt (int .Values.autoscaling.minReplicas) (int .Values.autoscaling.maxReplicas) -}}
  {{- fail "autoscaling.minReplicas is above autoscaling.maxReplicas; lower it" -}}
{{- end -}}

{{- $portal := .Values.portal -}}
{{- if $portal.enabled -}}
  {{- if not (trim $portal.settings) -}}
    {{- fail "portal.settings is empty; pass the file with --set-file portal.settings=portal.yaml" -}}
  {{- end -}}
  {{- if regexMatch `^[^\s:]+$` $portal.settings -}}
    {{- fail "portal.settings looks like a file's name, and must be its text; use --set-file in place of --set" -}}
  {{- end -}}
  {{- if and (gt (int $portal.replicas) 1) (not (contains "sessionKey" $portal.settings)) -}}
    {{- fail "the portal's replicas would not know each other's sessions; set `sessionKey` under signIn in its settings" -}}
  {{- end -}}
  {{- if and $policy.enabled (not $portal.from) -}}
    {{- fail "any pod could reach the portal without TLS; name your TLS proxy in portal.from" -}}
  {{- end -}}
  {{- if and $portal.serviceAccount.name $portal.serviceAccount.annotations -}}
    {{- fail "portal.serviceAccount.name is set, so its annotations would be ignored; annotate your own" -}}
  {{- end -}}
  {{- if eq $portal.serviceAccount.name (include "extauthz.serviceAccountName" .) -}}
    {{- fail "the gateway would get the portal's role, which reads every client's secret; give the portal an account of its own" -}}
  {{- end -}}
{{- else if $portal.settings -}}
  {{- fail "portal.enabled is false, so portal.settings would be ignored; turn it on, or remove them" -}}
{{- end -}}
