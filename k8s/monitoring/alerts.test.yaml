# promtool test rules alerts.test.yaml
# Each alert is silent at first, then fires for one series and not for the healthy ones beside it. Samples are a minute apart.
rule_files: [alerts.yaml]
tests:
  - name: Our target is down; not one that is up, or another program's
    interval: 1m
    input_series:
      - {series: 'up{job="api", instance="a"}', values: 1 0x29}
      - {series: 'extauthz_config_current{job="api", instance="a"}', values: 1 stale}
      - {series: 'up{job="api", instance="b"}', values: 1x30}
      - {series: 'extauthz_config_current{job="api", instance="b"}', values: 1x30}
      - {series: 'up{job="other", instance="c"}', values: 0x30}
    alert_rule_test:
      - {alertname: ExtAuthzDown, eval_time: 5m, exp_alerts: []}
      - alertname: ExtAuthzDown
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, job: api, instance: a}
            exp_annotations:
              summary: a cannot be scraped
              description: If the service is down, its Envoy answers 503. Check the container, then the path to --admin.

  - name: Failures count under any status; not denials, hang-ups, a mock's 500 or a rare failure
    interval: 1m
    input_series:
      - {series: 'extauthz_decisions_total{job="api", instance="a", status="302", reason="keys_unavailable"}', values: 0+50x30}
      - {series: 'extauthz_decisions_total{job="api", instance="a", status="500", reason="internal_error"}', values: 0+5x30}
      - {series: 'extauthz_decisions_total{job="api", instance="a", status="401", reason="expired"}', values: 0+300x30}
      - {series: 'extauthz_decisions_total{job="api", instance="a", status="503", reason="cancelled"}', values: 0+100x30}
      - {series: 'extauthz_decisions_total{job="api", instance="a", status="500", reason="allowed"}', values: 0+545x30}
    alert_rule_test:
      - {alertname: ExtAuthzChecksFailing, eval_time: 5m, exp_alerts: []}
      - alertname: ExtAuthzChecksFailing
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, job: api, reason: keys_unavailable}
            exp_annotations:
              summary: 5% of checks in api fail with keys_unavailable
              description: Valid callers may be denied. The detail of the decision in the log names the cause.

  - name: 2% of checks are slow; not 0.5%
    interval: 1m
    input_series:
      - {series: 'extauthz_check_duration_seconds_bucket{job="api", le="1"}', values: 0+980x30}
      - {series: 'extauthz_check_duration_seconds_bucket{job="api", le="5"}', values: 0+1000x30}
      - {series: 'extauthz_check_duration_seconds_bucket{job="api", le="+Inf"}', values: 0+1000x30}
      - {series: 'extauthz_check_duration_seconds_bucket{job="fast", le="1"}', values: 0+995x30}
      - {series: 'extauthz_check_duration_seconds_bucket{job="fast", le="5"}', values: 0+1000x30}
      - {series: 'extauthz_check_duration_seconds_bucket{job="fast", le="+Inf"}', values: 0+1000x30}
    alert_rule_test:
      - {alertname: ExtAuthzChecksSlow, eval_time: 10m, exp_alerts: []}
      - alertname: ExtAuthzChecksSlow
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api}
            exp_annotations:
              summary: Over 1% of checks in api take more than 1 s
              description: A trace shows whether they wait for a function, userInfo or introspection. Also check Redis and the CPU limit.

  - name: A config stays rejected; not one that is soon fixed
    interval: 1m
    input_series:
      - {series: 'extauthz_config_current{job="api", instance="a"}', values: 0x30}
      - {series: 'extauthz_config_current{job="api", instance="b"}', values: 0x2 1x27}
    alert_rule_test:
      - {alertname: ExtAuthzConfigRejected, eval_time: 4m, exp_alerts: []}
      - alertname: ExtAuthzConfigRejected
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, instance: a}
            exp_annotations:
              summary: a runs on an old config
              description: A reload failed, and a restart may fail on the same file. See reload_failed in the log.

  - name: Shadow mode stays on; not once it is off
    interval: 1m
    input_series:
      - {series: 'extauthz_shadow{job="api", instance="a"}', values: 1x30}
      - {series: 'extauthz_shadow{job="api", instance="b"}', values: 1x2 0x27}
    alert_rule_test:
      - {alertname: ExtAuthzShadowMode, eval_time: 4m, exp_alerts: []}
      - alertname: ExtAuthzShadowMode
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, instance: a}
            exp_annotations:
              summary: a does not enforce its denials
              description: Restart it without --shadow, or silence this while something else guards the backend.

  - name: An issuer never answered; not one whose keys are kept, or a pool's unused host
    interval: 1m
    input_series:
      - {series: 'extauthz_key_fetches_total{job="api", instance="a", issuer="new", result="failed"}', values: 0+6x30}
      - {series: 'extauthz_key_fetches_total{job="api", instance="a", issuer="kept", result="failed"}', values: 0+6x30}
      - {series: 'extauthz_keys_age_seconds{job="api", instance="a", issuer="kept", authorizer="users"}', values: 0+60x30}
      - {series: 'extauthz_key_fetches_total{job="api", instance="a", issuer="pool", result="unused"}', values: 0+1x30}
    alert_rule_test:
      - {alertname: ExtAuthzKeysMissing, eval_time: 5m, exp_alerts: []}
      - alertname: ExtAuthzKeysMissing
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, job: api, instance: a, issuer: new, result: failed}
            exp_annotations:
              summary: a has no keys from new
              description: That issuer's tokens get 503. See keys_failed in the log, and check egress, DNS and caFile.

  - name: One replica's keys pass an hour; not keys that are refreshed
    interval: 1m
    input_series:
      - {series: 'extauthz_keys_age_seconds{job="api", instance="a", issuer="old"}', values: 3000+60x30}
      - {series: 'extauthz_keys_age_seconds{job="api", instance="b", issuer="old"}', values: 300x30}
      - {series: 'extauthz_keys_age_seconds{job="api", instance="a", issuer="fresh"}', values: 600x30}
    alert_rule_test:
      - {alertname: ExtAuthzKeysStale, eval_time: 10m, exp_alerts: []}
      - alertname: ExtAuthzKeysStale
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, issuer: old}
            exp_annotations:
              summary: The keys of old in api are over an hour old
              description: Tokens under a new key are denied now, and all after 24 hours. See keys_failed in the log.

  - name: 10% of a function's calls fail; not 1%
    interval: 1m
    input_series:
      - {series: 'extauthz_function_calls_total{job="api", instance="a", authorizer="bad", result="failed"}', values: 0+10x30}
      - {series: 'extauthz_function_calls_total{job="api", instance="a", authorizer="bad", result="denied"}', values: 0+90x30}
      - {series: 'extauthz_function_calls_total{job="api", instance="a", authorizer="good", result="failed"}', values: 0+1x30}
      - {series: 'extauthz_function_calls_total{job="api", instance="a", authorizer="good", result="denied"}', values: 0+99x30}
    alert_rule_test:
      - {alertname: ExtAuthzAuthorizerFunctionFailing, eval_time: 5m, exp_alerts: []}
      - alertname: ExtAuthzAuthorizerFunctionFailing
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, authorizer: bad}
            exp_annotations:
              summary: 10% of calls fail for the authorizer bad in api
              description: Callers without a cached answer get 500. See the decisions with authorizer_failed in the log.

  - name: 10% of introspection calls fail; not 1%
    interval: 1m
    input_series:
      - {series: 'extauthz_introspection_calls_total{job="api", instance="a", authorizer="bad", result="failed"}', values: 0+10x30}
      - {series: 'extauthz_introspection_calls_total{job="api", instance="a", authorizer="bad", result="rejected"}', values: 0+90x30}
      - {series: 'extauthz_introspection_calls_total{job="api", instance="a", authorizer="good", result="failed"}', values: 0+1x30}
      - {series: 'extauthz_introspection_calls_total{job="api", instance="a", authorizer="good", result="rejected"}', values: 0+99x30}
    alert_rule_test:
      - {alertname: ExtAuthzIntrospectionFailing, eval_time: 5m, exp_alerts: []}
      - alertname: ExtAuthzIntrospectionFailing
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, authorizer: bad}
            exp_annotations:
              summary: 10% of calls fail for the authorizer bad in api
              description: Callers without a cached answer get 503. See the decisions with introspection_unavailable in the log.

  - name: 10% of a backend's requests fail; not 1%, or those that clients spoil
    interval: 1m
    input_series:
      - {series: 'extauthz_integration_calls_total{job="api", instance="a", integration="bad", result="timeout"}', values: 0+10x30}
      - {series: 'extauthz_integration_calls_total{job="api", instance="a", integration="bad", result="answered"}', values: 0+90x30}
      - {series: 'extauthz_integration_calls_total{job="api", instance="a", integration="good", result="timeout"}', values: 0+1x30}
      - {series: 'extauthz_integration_calls_total{job="api", instance="a", integration="good", result="answered"}', values: 0+99x30}
      - {series: 'extauthz_integration_calls_total{job="api", instance="a", integration="good", result="cancelled"}', values: 0+50x30}
      - {series: 'extauthz_integration_calls_total{job="api", instance="a", integration="good", result="too_large"}', values: 0+50x30}
      - {series: 'extauthz_integration_calls_total{job="api", instance="a", integration="good", result="bad_body"}', values: 0+50x30}
      - {series: 'extauthz_integration_calls_total{job="api", instance="a", integration="good", result="incomplete_body"}', values: 0+50x30}
    alert_rule_test:
      - {alertname: ExtAuthzFunctionBackendFailing, eval_time: 5m, exp_alerts: []}
      - alertname: ExtAuthzFunctionBackendFailing
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, job: api, integration: bad}
            exp_annotations:
              summary: 10% of requests fail for the integration bad in api
              description: The invocation events in the log have the result and the cause.

  - name: The bridge keeps rejecting; not one burst
    interval: 1m
    input_series:
      - {series: 'extauthz_bridge_rejected_total{job="api", instance="a"}', values: 0+5x30}
      - {series: 'extauthz_bridge_rejected_total{job="api", instance="b"}', values: 0 5x29}
    alert_rule_test:
      - {alertname: ExtAuthzBridgeRejecting, eval_time: 10m, exp_alerts: []}
      - alertname: ExtAuthzBridgeRejecting
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, instance: a}
            exp_annotations:
              summary: The function bridge of a gets requests without a valid ticket
              description: Envoy must send a check and its request to the same replica, and nothing else should reach --functions.

  - name: Redis stays down; not a failover
    interval: 1m
    input_series:
      - {series: 'extauthz_redis_up{job="api", instance="a"}', values: 0x30}
      - {series: 'extauthz_redis_up{job="api", instance="b"}', values: 0x2 1x27}
    alert_rule_test:
      - {alertname: ExtAuthzRedisDown, eval_time: 4m, exp_alerts: []}
      - alertname: ExtAuthzRedisDown
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, instance: a}
            exp_annotations:
              summary: a counts without Redis
              description: Replicas together may exceed throttles and quotas. See redis_down in the log.

  - name: Lines keep being dropped; not one burst
    interval: 1m
    input_series:
      - {series: 'extauthz_log_dropped_total{job="api", instance="a"}', values: 0+5x30}
      - {series: 'extauthz_log_dropped_total{job="api", instance="b"}', values: 0 5x29}
    alert_rule_test:
      - {alertname: ExtAuthzLogLinesDropped, eval_time: 10m, exp_alerts: []}
      - alertname: ExtAuthzLogLinesDropped
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, instance: a}
            exp_annotations:
              summary: a drops log lines
              description: The reader of its stdout is too slow or has closed. Fix the reader, or lower --log-decisions.

  - name: Exports keep failing; not one burst
    interval: 1m
    input_series:
      - {series: 'extauthz_export_failures_total{job="api", instance="a"}', values: 0+5x30}
      - {series: 'extauthz_export_failures_total{job="api", instance="b"}', values: 0 5x29}
    alert_rule_test:
      - {alertname: ExtAuthzExportFailing, eval_time: 10m, exp_alerts: []}
      - alertname: ExtAuthzExportFailing
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, job: api, instance: a}
            exp_annotations:
              summary: a cannot export over OTLP
              description: Spans are lost. See export_failed in the log.
