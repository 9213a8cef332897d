# yaml-language-server: $schema=../../../extauthz.schema.json
integrations:
  books: {url: "http://books"}

authorizers:
  users:
    type: jwt
    issuer: https://login.example/ # put your own issuer here
    audience: books

# Redis makes these hold for all replicas together.
usagePlans:
  basic:
    throttle: {rate: 10, burst: 20}
    quota: {limit: 1000, period: day}

apiKeys:
  partner: {value: "${file:partner-key}", usagePlan: basic} # from the Secret named extauthz

defaults:
  authorizer: users
  integration: books

routes:
  GET /uuid: {authorizer: none}
  GET /headers: {authorizer: none, apiKeyRequired: true}
  GET /anything/{proxy+}:
  POST /anything/{proxy+}: {scopes: [write]}
