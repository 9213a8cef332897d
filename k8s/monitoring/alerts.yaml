# Prometheus alert rules. docs/operations.md tells how to load them, and alerts.test.yaml tests them.
# They name no job, so they cover every deployment that Prometheus scrapes.
groups:
  - name: extauthz
    rules:
      - alert: ExtAuthzDown
        # A target is ours if it had one of our metrics in the last day.
        expr: up == 0 and on (job, instance) count_over_time(extauthz_config_current[1d])
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped"
          description: If the service is down, its Envoy answers 503. Check the container, then the path to --admin.

      - alert: ExtAuthzChecksFailing
        # By reason, because `responses` can change a status and a mock can have any.
        expr: |
          sum by (job, reason) (rate(extauthz_decisions_total{
            reason=~"keys_unavailable|introspection_unavailable|userinfo_unavailable|authorizer_failed|headers_too_large|internal_error"
          }[5m]))
            / on (job) group_left sum by (job) (rate(extauthz_decisions_total[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of checks in {{ $labels.job }} fail with {{ $labels.reason }}"
          description: Valid callers may be denied. The detail of the decision in the log names the cause.

      - alert: ExtAuthzChecksSlow
        expr: histogram_quantile(0.99, sum by (job, le) (rate(extauthz_check_duration_seconds_bucket[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 1% of checks in {{ $labels.job }} take more than 1 s"
          description: A trace shows whether they wait for a function, userInfo or introspection. Also check Redis and the CPU limit.

      - alert: ExtAuthzConfigRejected
        expr: extauthz_config_current == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} runs on an old config"
          description: A reload failed, and a restart may fail on the same file. See reload_failed in the log.

      - alert: ExtAuthzShadowMode
        expr: extauthz_shadow == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not enforce its denials"
          description: Restart it without --shadow, or silence this while something else guards the backend.

      - alert: ExtAuthzKeysMissing
        # Keys have no age before their first good fetch.
        expr: |
          rate(extauthz_key_fetches_total{result="failed"}[5m]) > 0
            unless on (job, instance, issuer) extauthz_keys_age_seconds
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has no keys from {{ $labels.issuer }}"
          description: That issuer's tokens get 503. See keys_failed in the log, and check egress, DNS and caFile.

      - alert: ExtAuthzKeysStale
        expr: max by (job, issuer) (extauthz_keys_age_seconds) > 3600
        labels: {severity: warning}
        annotations:
          summary: "The keys of {{ $labels.issuer }} in {{ $labels.job }} are over an hour old"
          description: Tokens under a new key are denied now, and all after 24 hours. See keys_failed in the log.

      - alert: ExtAuthzAuthorizerFunctionFailing
        expr: |
          sum by (job, authorizer) (rate(extauthz_function_calls_total{result="failed"}[5m]))
            / sum by (job, authorizer) (rate(extauthz_function_calls_total[5m])) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail for the authorizer {{ $labels.authorizer }} in {{ $labels.job }}"
          description: Callers without a cached answer get 500. See the decisions with authorizer_failed in the log.

      - alert: ExtAuthzIntrospectionFailing
        expr: |
          sum by (job, authorizer) (rate(extauthz_introspection_calls_total{result="failed"}[5m]))
            / sum by (job, authorizer) (rate(extauthz_introspection_calls_total[5m])) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail for the authorizer {{ $labels.authorizer }} in {{ $labels.job }}"
          description: Callers without a cached answer get 503. See the decisions with introspection_unavailable in the log.

      - alert: ExtAuthzFunctionBackendFailing
        # The results that are left out are caused by the client.
        expr: |
          sum by (job, integration) (rate(extauthz_integration_calls_total{
            result!~"answered|cancelled|too_large|bad_body|incomplete_body"
          }[5m]))
            / sum by (job, integration) (rate(extauthz_integration_calls_total[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail for the integration {{ $labels.integration }} in {{ $labels.job }}"
          description: The invocation events in the log have the result and the cause.

      - alert: ExtAuthzBridgeRejecting
        expr: rate(extauthz_bridge_rejected_total[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The function bridge of {{ $labels.instance }} gets requests without a valid ticket"
          description: Envoy must send a check and its request to the same replica, and nothing else should reach --functions.

      - alert: ExtAuthzRedisDown
        expr: extauthz_redis_up == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} counts without Redis"
          description: Replicas together may exceed throttles and quotas. See redis_down in the log.

      - alert: ExtAuthzLogLinesDropped
        expr: rate(extauthz_log_dropped_total[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} drops log lines"
          description: The reader of its stdout is too slow or has closed. Fix the reader, or lower --log-decisions.

      - alert: ExtAuthzExportFailing
        expr: rate(extauthz_export_failures_total[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot export over OTLP"
          description: Spans are lost. See export_failed in the log.
