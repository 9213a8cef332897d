# A bookshop behind any OpenID Connect issuer. Change the issuer, the audience and the URL to yours.
version: 1

integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  users:
    type: jwt
    issuer: https://login.example/      # exactly the `iss` of its tokens; the keys are found by discovery
    audience: books

defaults:
  authorizer: users
  scopes: read:books
  integration: books
  headers:
    x-user-email: $context.authorizer.claims.email

routes:
  GET /health: {authorizer: none}
  GET /books:
  GET /books/{id}:
  POST /books: {scopes: write:books}
  GET /users/{id}/orders:
    require:
      - {claim: sub, equals: $request.path.id}
