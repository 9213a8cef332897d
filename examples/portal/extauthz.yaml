# An API whose partners get their clients from the portal.
version: 1

stages:
  prod: {}

integrations:
  shop: {url: "http://127.0.0.1:8081"}

authorizers:
  partners:
    type: cognito
    userPoolId: eu-west-1_AbCdEf123
    tokenUse: access
    # No clientIds, so that a new client works at once. Every route then needs scopes, or any client of the pool could call it.

defaults:
  authorizer: partners
  integration: shop

routes:
  GET /orders/{id}: {scopes: [orders/read, orders/write]}
  POST /orders: {scopes: orders/write}
  GET /shipments/{id}: {scopes: shipping/track}
