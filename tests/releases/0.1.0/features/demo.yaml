# The demo's API. After a change: extauthz envoy --config src/ExtAuthz.Demo/extauthz.yaml > envoy/envoy.yaml
integrations:
  orders: {url: "http://127.0.0.1:8081"}
  legacy: {url: "http://127.0.0.1:8082"}

authorizers:
  services:
    type: jwt
    issuer: http://127.0.0.1:8090
    audience: orders
  carriers:
    type: lambda
    url: http://127.0.0.1:9000/authorize
    identitySource: $request.header.x-carrier-key

defaults:
  authorizer: services
  scopes: [read]
  integration: orders

routes:
  GET /orders/{id}:
  POST /orders: {scopes: [write]}
  DELETE /orders/{id}: {scopes: [admin]}
  GET /health: {authorizer: none}
  ANY /parcels/{id}:
    authorizer: carriers
    headers: {x-carrier-tier: $context.authorizer.tier}
  $default: {authorizer: none, integration: legacy}
