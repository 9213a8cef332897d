# The native extauthz binary on a base with no shell and no package manager:  docker build -t extauthz:local .
FROM mcr.microsoft.com/dotnet/sdk:10.0-noble-aot AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/ExtAuthz --output /out

# Holds the C library, OpenSSL and the root certificates.
FROM mcr.microsoft.com/dotnet/runtime-deps:10.0-noble-chiseled
COPY --from=build /out/extauthz /usr/local/bin/extauthz
# A number, so that Kubernetes can tell that it is not root.
USER 1654:1654
WORKDIR /etc/extauthz
ENTRYPOINT ["extauthz"]
CMD ["serve"]
