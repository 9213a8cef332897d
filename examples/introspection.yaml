# Opaque tokens: the issuer is asked about each one (RFC 7662), and its response is cached for a minute.
integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  opaque:
    type: introspection
    url: https://login.example/introspect
    clientId: gateway
    clientSecret: ${env:INTROSPECTION_SECRET}
    audience: books

defaults: {authorizer: opaque, integration: books}

routes:
  GET /books: {scopes: [read:books]}
  GET /users/{id}:
    require: {claim: sub, equals: $request.path.id}
