# The client portal. From the root of the repository:  docker build -f src/ExtAuthz.Portal/Dockerfile -t extauthz-portal:local .
FROM mcr.microsoft.com/dotnet/sdk:10.0-noble AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/ExtAuthz.Portal --output /out

# Has no shell and no package manager.
FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled
COPY --from=build /out /app
# A number, so that Kubernetes can tell that it is not root.
USER 1654:1654
WORKDIR /etc/extauthz
ENTRYPOINT ["dotnet", "/app/extauthz-portal.dll"]
CMD ["--listen", "0.0.0.0:9194"]
