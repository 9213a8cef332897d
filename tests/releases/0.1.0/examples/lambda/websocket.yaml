# A WebSocket API: a client connects to /prod?room=lobby with a ChatKey header. Start one of:
#   node node/host.mjs node/websocket.cjs
#   python3 python/host.py python/websocket_authorizer.py
stages:
  prod: {}

integrations:
  chat: {url: "http://127.0.0.1:8081"}

authorizers:
  custom:
    type: lambda
    url: http://127.0.0.1:9000/
    # The function sees the header as it is spelt here.
    identitySource: [route.request.header.ChatKey, route.request.querystring.room]

routes:
  $connect:
    authorizer: custom
    integration: chat
    headers: {x-room: $context.authorizer.room}
