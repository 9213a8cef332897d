version: 1
api:
  type: http
  id: abcdef123
  region: us-east-1
  accountId: "123456789012"
  cors: {allowOrigins: [https://app.example], allowMethods: [GET, POST], allowHeaders: [authorization], maxAge: 600}
  require: []

stages:
  $default: {}
  prod: {variables: {tier: gold}, throttle: {rate: 100, burst: 200}}

integrations:
  books: {url: "http://127.0.0.1:8081", timeout: 30s}
  legacy: {url: "https://old.example/v1"}

authorizers:
  users:
    type: jwt
    issuer: https://login.example/
    audience: [books]
  pool:
    type: cognito
    userPoolId: eu-west-1_AbCdEf123
    clientIds: [3n4b5urk1ft4fl3mg5e62d9ado]
  custom:
    type: lambda
    url: http://127.0.0.1:9000/authorize
    payloadFormatVersion: "2.0"
    simpleResponses: true
    identitySource: [$request.header.Authorization]
    resultTtl: 5m
  aws:
    type: iam
    principals:
      - {arn: "arn:aws:iam::123456789012:user/reports", accessKeyId: AKIDEXAMPLE, secretAccessKey: "${file:reports.key}"}

usagePlans:
  basic: {throttle: {rate: 10, burst: 20}, quota: {limit: 1000, period: day}}
apiKeys:
  partner: {value: "${env:PARTNER_KEY}", usagePlan: basic}

defaults:
  authorizer: users
  scopes: [read:books]
  integration: books
  headers:
    x-user-email: $context.authorizer.claims.email

routes:
  GET /books:
  GET /books/{id}:
  POST /books: {scopes: [write:books]}
  POST /login: {authorizer: none, throttle: {rate: 5, burst: 10}}
  GET /users/{id}/orders:
    require:
      - {claim: sub, equals: $request.path.id}
      - {claim: "cognito:groups", anyOf: [Premium]}
  GET /reports/{proxy+}: {authorizer: aws, grantInvoke: ["arn:aws:iam::123456789012:user/reports"]}
  GET /metrics: {authorizer: none, apiKeyRequired: true}
  ANY /v2/{proxy+}: {authorizer: custom, path: "/internal/{proxy}"}
  $connect: {authorizer: aws}
  $default: {integration: legacy}
