# The settings of the portal's demo.
name: shop
config: api.yaml
apiUrl: ${env:DEMO_GATEWAY_URL}/prod

cognito:
  userPoolId: eu-west-1_Demo
  endpoint: ${env:DEMO_POOL_URL}
  tokenUrl: ${env:DEMO_POOL_URL}/oauth2/token

signIn:
  issuer: ${env:DEMO_SIGN_IN_URL}
  clientId: portal
  clientSecret: demo
  groupsClaim: groups
  adminGroup: api-admins

teams:
  sales:
    scopes: [orders/read, orders/write, orders/manage, "https://billing.example/invoices.read"]
  logistics:
    scopes: [orders/read, shipping/track, shipping/book]
