# The API of the portal's demo.
stages:
  prod: {}

integrations:
  shop: {url: "http://127.0.0.1:8081"}    # never called: `extauthz dev --echo` answers in its place

authorizers:
  partners:
    type: cognito
    userPoolId: eu-west-1_Demo
    jwksUri: ${env:DEMO_POOL_URL}/jwks.json
    tokenUse: access

defaults:
  authorizer: partners
  integration: shop

routes:
  GET /orders: {scopes: [orders/read, orders/manage]}
  GET /orders/{id}: {scopes: [orders/read, orders/manage]}
  POST /orders: {scopes: [orders/write, orders/manage]}
  DELETE /orders/{id}: {scopes: orders/manage}
  GET /shipments/{id}: {scopes: shipping/track}
  POST /shipments: {scopes: shipping/book}
  GET /invoices/{id}: {scopes: "https://billing.example/invoices.read"}
  GET /customers/{id}/orders:
    scopes: [orders/read, orders/manage]
    require: [{claim: sub, equals: $request.path.id}]
  GET /health: {authorizer: none}
