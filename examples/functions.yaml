# A Lambda function and a mock as backends. Start the function with:
#   node lambda/node/host.mjs lambda/node/backend.mjs handler 9001
integrations:
  orders:
    type: lambda
    url: http://127.0.0.1:9001/
  ping:
    type: mock
    body: '{"ok":true}'

authorizers:
  users:
    type: jwt
    issuer: https://login.example/
    audience: orders

routes:
  GET /ping: {authorizer: none, integration: ping}
  ANY /orders/{id}: {authorizer: users, integration: orders}
