# The backend gets a signed JWT in x-auth-jwt, and verifies it with the keys at /.well-known/jwks.json on --admin.
# Make the key with: openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out "$IDENTITY_KEY_FILE"
api:
  identityToken:
    keyFile: ${env:IDENTITY_KEY_FILE}
    issuer: https://gateway.example
    claims: {email: $context.authorizer.claims.email}

integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  users: {type: jwt, issuer: "https://login.example/", audience: books}

defaults: {authorizer: users, integration: books}

routes:
  GET /books:
