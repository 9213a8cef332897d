# The client portal for the API beside this file. Check it with:  extauthz-portal --check
version: 1

name: shop                              # part of every client's name, so it must never change
url: https://portal.shop.example        # the TLS proxy in front of the portal
config: extauthz.yaml
apiUrl: https://api.shop.example/prod   # with the stage or base path

cognito:
  userPoolId: eu-west-1_AbCdEf123
  tokenUrl: https://shop.auth.eu-west-1.amazoncognito.com/oauth2/token

signIn:
  issuer: https://login.example
  clientId: client-portal
  clientSecret: ${env:PORTAL_CLIENT_SECRET}
  groupsClaim: groups
  adminGroup: api-admins
  sessionKey: ${env:PORTAL_SESSION_KEY}

teams:
  sales:
    scopes: [orders/read, orders/write]
  logistics:
    group: 7c1f6a0e-52d4-4b7e-9a39-0d8e5f2b6c41    # where the claim holds ids, not names
    scopes: [orders/read, shipping/track]
    maxClients: 20
