# yaml-language-server: $schema=extauthz.schema.json
version: 1

# Where allowed requests go. `extauthz dev --echo` answers in their place.
integrations:
  books: {url: "http://127.0.0.1:8081"}

# Who may call. Put your identity provider here; until then, `extauthz token` makes tokens for `extauthz dev`.
authorizers:
  users:
    type: jwt
    issuer: https://login.example/    # exactly the `iss` of its tokens
    audience: books

# What a route gets unless it says otherwise.
defaults:
  authorizer: users
  scopes: [read:books]
  integration: books

# A request that matches no route gets 404.
routes:
  GET /books:
  GET /books/{id}:
  POST /books: {scopes: [write:books]}
  GET /health: {authorizer: none}
