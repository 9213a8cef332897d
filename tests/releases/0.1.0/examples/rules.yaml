# Rules on a token's claims and on the caller's address. Every rule that applies must hold, else 403.
api:
  trustedProxies: [10.0.0.0/24]   # the load balancer, whose x-forwarded-for is believed

integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  users:
    type: jwt
    issuer: https://login.example/
    audience: books
    require:
      - {claim: email_verified, equals: true}

defaults: {authorizer: users, integration: books}

routes:
  GET /books:
  GET /premium:
    require:
      - {claim: "cognito:groups", anyOf: [Premium]}
  GET /early-access:
    require:
      - {claim: ispremium, equals: true}
  GET /users/{id}/orders:
    require:
      - {claim: sub, equals: $request.path.id}
  GET /status:
    authorizer: none
    require:
      - {value: $context.identity.sourceIp, inCidr: [192.0.2.0/24]}
