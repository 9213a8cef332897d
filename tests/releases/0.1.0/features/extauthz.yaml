# Its keys are in a file, and no recorded request reaches its functions, so `explain` calls nothing.
version: 1
api:
  cors: {allowOrigins: "https://app.example", allowMethods: GET, maxAge: 600}
stages: {prod: {}}
integrations:
  books: {url: "http://127.0.0.1:8081/v1"}
authorizers:
  users: {type: jwt, issuer: "https://login.example/", audience: api, jwksFile: keys.json, userInfoUrl: "http://127.0.0.1:1/"}
  custom: {type: lambda, url: "http://127.0.0.1:1/", simpleResponses: true, identitySource: $request.header.Authorization}
  policy: {type: lambda, url: "http://127.0.0.1:1/"}
  aws:
    type: iam
    principals:
      - {arn: "arn:aws:iam::000000000000:user/reports", accessKeyId: AKID1, secretAccessKey: one}
      - {arn: "arn:aws:iam::000000000000:user/intern", accessKeyId: AKID2, secretAccessKey: two}
usagePlans: {basic: {quota: {limit: 5, period: day}}}
apiKeys:
  partner: {value: "${env:PARTNER_KEY}", usagePlan: basic}
defaults: {integration: books}
routes:
  GET /books/{id}: {authorizer: users, scopes: read, headers: {x-email: $context.authorizer.claims.email}}
  POST /books: {authorizer: users, scopes: write}
  GET /users/{id}: {authorizer: users, require: {claim: sub, equals: $request.path.id}}
  GET /verified: {authorizer: users, require: {value: $context.authorizer.userInfo.email_verified, equals: true}}
  GET /custom: {authorizer: custom, headers: {x-tier: $context.authorizer.tier}}
  GET /policy: {authorizer: policy}
  GET /reports: {authorizer: aws, grantInvoke: "arn:aws:iam::000000000000:user/reports"}
  GET /office: {authorizer: none, require: {value: $context.identity.sourceIp, inCidr: 10.0.0.0/8}}
  GET /till: {authorizer: none, require: {value: $context.identity.clientCert.subjectDN, equals: CN=till}}
  GET /feed: {authorizer: none, apiKeyRequired: true, throttle: {rate: 1, burst: 1}}
