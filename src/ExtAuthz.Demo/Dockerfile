# The two images that compose.yaml builds. The production image is the Dockerfile at the root.

# The SDK's image has bash and curl, for the commands that the demo prints.
FROM mcr.microsoft.com/dotnet/sdk:10.0-noble AS demo
WORKDIR /source
COPY . .
RUN dotnet build src/ExtAuthz.Demo --configuration Release --output /demo
RUN /demo/extauthz envoy --config src/ExtAuthz.Demo/extauthz.yaml --otlp traces:18889 --output /demo/envoy.yaml
USER 1654:1654
ENTRYPOINT ["/demo/ExtAuthz.Demo", "--stay"]

FROM envoyproxy/envoy:distroless-v1.40.2 AS envoy
COPY --from=demo /demo/envoy.yaml /etc/envoy/envoy.yaml
