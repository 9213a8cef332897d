namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>Definitions of other projects' kinds, so that the API server stores them. They check the version and metadata alone.</summary>
internal static class StandInKinds
{
    public static string Definitions => string.Join(
        "\n---\n",
        Define("gateway.networking.k8s.io", "v1", "Gateway", "gateways"),
        Define("gateway.networking.k8s.io", "v1", "HTTPRoute", "httproutes"),
        Define("gateway.envoyproxy.io", "v1alpha1", "SecurityPolicy", "securitypolicies"),
        Define("security.istio.io", "v1", "AuthorizationPolicy", "authorizationpolicies"),
        Define("networking.istio.io", "v1beta1", "ServiceEntry", "serviceentries"),
        Define("networking.istio.io", "v1beta1", "Sidecar", "sidecars"),
        Define("monitoring.coreos.com", "v1", "PodMonitor", "podmonitors"));

    // The API server wants the annotation for a group under k8s.io.
    private static string Define(string group, string version, string kind, string plural) => $$"""
        apiVersion: apiextensions.k8s.io/v1
        kind: CustomResourceDefinition
        metadata:
          name: {{plural}}.{{group}}
          annotations: {api-approved.kubernetes.io: "unapproved, a stand-in for tests"}
        spec:
          group: {{group}}
          scope: Namespaced
          names: {kind: {{kind}}, plural: {{plural}} }
          versions:
            - name: {{version}}
              served: true
              storage: true
              schema:
                openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}
        """;
}
