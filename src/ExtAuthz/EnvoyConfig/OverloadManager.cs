namespace ExtAuthz.EnvoyConfig;

/// <summary>Envoy's limits on connections and memory.</summary>
internal static class OverloadManager
{
    private const long BytesPerMegabyte = 1024 * 1024;

    private static Yaml HeapActions => $$$"""
        refresh_interval: 0.1s
        # At the limit, the requests that hold the most memory are reset first.
        buffer_factory_config: {minimum_account_to_track_power_of_two: 13}
        actions:
          - name: envoy.overload_actions.shrink_heap
            triggers: [{name: envoy.resource_monitors.fixed_heap, threshold: {value: 0.8}}]
          - name: envoy.overload_actions.reset_high_memory_stream
            triggers: [{name: envoy.resource_monitors.fixed_heap, scaled: {scaling_threshold: 0.6, saturation_threshold: 0.95}}]
          - name: envoy.overload_actions.stop_accepting_requests
            triggers: [{name: envoy.resource_monitors.fixed_heap, threshold: {value: 0.95}}]
        """;

    public static Yaml Build(int? maxHeapMegabytes) => $"""
        overload_manager:
          resource_monitors:
            - name: envoy.resource_monitors.global_downstream_max_connections
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.resource_monitors.downstream_connections.v3.DownstreamConnectionsConfig
                max_active_downstream_connections: 50000
            {Yaml.IfPresent(maxHeapMegabytes, HeapMonitor)}
          {Yaml.If(maxHeapMegabytes is not null, HeapActions)}
        """;

    private static Yaml HeapMonitor(int megabytes) => $"""
        - name: envoy.resource_monitors.fixed_heap
          typed_config:
            "@type": type.googleapis.com/envoy.extensions.resource_monitors.fixed_heap.v3.FixedHeapConfig
            max_heap_size_bytes: {megabytes * BytesPerMegabyte}
        """;
}
