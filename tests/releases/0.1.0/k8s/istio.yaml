# yaml-language-server: $schema=../../../extauthz.schema.json
# No integrations: Istio does the proxying.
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

routes:
  GET /uuid: {authorizer: none}
  GET /headers: {authorizer: none, apiKeyRequired: true}
  GET /anything/{proxy+}:
  POST /anything/{proxy+}: {scopes: [write]}
