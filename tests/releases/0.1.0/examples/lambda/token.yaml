# A REST API with a TOKEN authorizer, served under /prod. Start one of:
#   node node/host.mjs node/token.cjs
#   python3 python/host.py python/token_authorizer.py
api: {type: rest}

stages:
  prod: {}

integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  custom:
    type: lambda
    url: http://127.0.0.1:9000/
    eventType: token
    identityValidationExpression: "Bearer [-\\w]+"

routes:
  ANY /books/{proxy+}:
    authorizer: custom
    integration: books
    headers: {x-user: $context.authorizer.user}
