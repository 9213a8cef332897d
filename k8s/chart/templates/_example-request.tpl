{{/*
For the notes: the method and path of a route that gives 401 without a token, or nothing if the config shows none.
The line is pasted into a shell, so a route with any unusual character is passed over.
*/}}
{{- define "extauthz.exampleRequest" -}}
{{- $config := fromYaml .Values.config -}}
{{- $authorizers := include "extauthz.mapOrEmpty" $config.authorizers | fromJson -}}
{{- $defaults := include "extauthz.mapOrEmpty" $config.defaults | fromJson -}}
{{- $stages := include "extauthz.mapOrEmpty" $config.stages | fromJson -}}
{{- $prefix := "" -}}
{{- if and $stages (not (hasKey $stages "$default")) -}}
  {{- $prefix = printf "/%s" (keys $stages | sortAlpha | first) -}}
{{- end -}}
{{- range $key, $settings := include "extauthz.mapOrEmpty" $config.routes | fromJson -}}
  {{- $route := include "extauthz.mapOrEmpty" $settings | fromJson -}}
  {{- $name := $route.authorizer | default $defaults.authorizer | toString -}}
  {{- $authorizer := include "extauthz.mapOrEmpty" (get $authorizers $name) | fromJson -}}
  {{- $request := regexReplaceAll `\{[^/]*\}` $key "1" | replace "ANY /" "GET /" | replace " /" (printf " %s/" $prefix) -}}
  {{- $isPlain := regexMatch `^(GET|POST|PUT|PATCH|DELETE) /[A-Za-z0-9/._-]*$` $request -}}
  {{- if and $isPlain $authorizer (ne (toString $authorizer.type) "iam") -}}
    {{- $request -}}
    {{- break -}}
  {{- end -}}
{{- end -}}
{{- end -}}

{{/* As JSON. The service reports a section of the wrong type, with its line, so the notes must not fail on one. */}}
{{- define "extauthz.mapOrEmpty" -}}
{{- if kindIs "map" . -}}
  {{- toJson . -}}
{{- else -}}
  {}
{{- end -}}
{{- end -}}
