# The demo behind Envoy, with a trace viewer:  docker compose up --build
# The API is then at http://127.0.0.1:8080, and the traces at http://127.0.0.1:18888/traces.
services:
  demo:
    build: {context: ., dockerfile: src/ExtAuthz.Demo/Dockerfile, target: demo}
    environment:
      OTEL_EXPORTER_OTLP_ENDPOINT: http://traces:18889
    ports:
      - 127.0.0.1:8080:8080 # Envoy's
    depends_on: [traces]

  envoy:
    build: {context: ., dockerfile: src/ExtAuthz.Demo/Dockerfile, target: envoy}
    # One loopback for both, as in a pod: the service and the backends listen nowhere else.
    network_mode: service:demo

  traces:
    image: mcr.microsoft.com/dotnet/aspire-dashboard:13.6.5
    environment:
      ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS: "true"
    ports:
      - 127.0.0.1:18888:18888
