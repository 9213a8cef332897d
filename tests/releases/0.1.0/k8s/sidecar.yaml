# yaml-language-server: $schema=../extauthz.schema.json
integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  users:
    type: jwt
    issuer: https://login.example/ # put your own issuer here
    audience: books

usagePlans:
  basic:
    throttle: {rate: 10, burst: 20}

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
