version: 1
x-shared: &open {authorizer: none}
api:
  cors: {allowOrigins: ["https://*"], allowMethods: [GET], allowHeaders: [authorization], maxAge: 600}
  trustedProxies: [10.0.0.0/8, "2001:db8::/32"]
  require: [{value: $context.identity.sourceIp, inCidr: 192.0.2.0/24}]
stages:
  $default: {}
  prod: {variables: {tier: gold}, throttle: {rate: 1.5, burst: 2}, routeThrottles: {GET /books: {rate: 1}}}
integrations:
  books: {url: "http://127.0.0.1:8081/v1", timeout: 1500ms}
authorizers:
  users: {type: jwt, issuer: ["https://login.example/"], audience: books, algorithms: [RS256], clockSkew: 5s}
  pool: {type: cognito, userPoolId: eu-west-1_AbCdEf123, clientIds: [a], tokenUse: id}
  own: {type: lambda, function: "arn:aws:lambda:us-east-1:123456789012:function:f", identitySource: $request.querystring.t, resultTtl: 1h}
usagePlans:
  basic: {throttle: {rate: 10}, quota: {limit: 1000, period: week}, stages: [prod]}
apiKeys:
  partner: {value: "${env:KEY}", usagePlan: basic, enabled: true}
defaults: {authorizer: users, scopes: [read], integration: books, headers: {x-stage: "at ${context.stage}"}}
routes:
  GET /books:
  POST /login: {<<: *open, apiKeyRequired: true}
  GET /users/{id}:
    authorizer: pool
    require: [{claim: sub, equals: $request.path.id}, {claim: birthdate, olderThanYears: 18}]
  ANY /v2/{proxy+}: {authorizer: own, path: "/internal/{proxy}"}
  $default: *open
