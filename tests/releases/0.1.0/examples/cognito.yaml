# An Amazon Cognito user pool: its access tokens, a resource server's scopes and a group.
version: 1

integrations:
  shop: {url: "http://127.0.0.1:8081"}

authorizers:
  pool:
    type: cognito
    userPoolId: eu-west-1_AbCdEf123       # the issuer and its keys follow from this
    clientIds: 3n4b5urk1ft4fl3mg5e62d9ado
    tokenUse: access

defaults:
  authorizer: pool
  integration: shop
  headers:
    x-user-name: $context.authorizer.claims.username

routes:
  GET /products: {scopes: shop/read}
  POST /orders: {scopes: shop/write}
  ANY /admin/{proxy+}:
    require:
      - {claim: "cognito:groups", anyOf: [Admins]}
