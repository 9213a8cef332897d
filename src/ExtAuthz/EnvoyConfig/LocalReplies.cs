namespace ExtAuthz.EnvoyConfig;

/// <summary>Gives the errors that Envoy answers by itself API Gateway's JSON body.</summary>
internal static class LocalReplies
{
    public static Yaml Build() => $$$"""
        # Envoy's own errors, in API Gateway's words. The first mapper leaves the service's answers as they are.
        local_reply_config:
          mappers:
            - filter:
                extension_filter:
                  name: envoy.access_loggers.extension_filters.cel
                  typed_config:
                    "@type": type.googleapis.com/envoy.extensions.access_loggers.filters.cel.v3.ExpressionFilter
                    expression: response.code_details == 'ext_authz_denied'
            - filter:
                {{{StatusFilter("GE", 502)}}}
              status_code: 503
              body_format_override: {json_format: {message: Service Unavailable}}
            {{{JsonError(500, "Internal Server Error")}}}
            {{{JsonError(400, "Bad Request")}}}
            {{{JsonError(404, "Not Found")}}}
            {{{JsonError(408, "Request Timeout")}}}
            {{{JsonError(413, "Request Entity Too Large")}}}
            {{{JsonError(431, "Request Header Fields Too Large")}}}
        """;

    private static Yaml JsonError(int status, string message) => $$$"""
        - filter:
            {{{StatusFilter("EQ", status)}}}
          body_format_override: {json_format: {message: {{{message}}}}}
        """;

    private static Yaml StatusFilter(string comparison, int status) => $$"""
        status_code_filter:
          comparison:
            op: {{comparison}}
            value: {default_value: {{status}}, runtime_key: extauthz.reply_{{status}}}
        """;
}
