# An HTTP API whose function answers {"isAuthorized": …}. Start one of:
#   node node/host.mjs node/simple.mjs
#   python3 python/host.py python/simple_authorizer.py
integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  custom:
    type: lambda
    url: http://127.0.0.1:9000/
    simpleResponses: true
    identitySource: $request.header.Authorization

routes:
  ANY /books/{proxy+}:
    authorizer: custom
    integration: books
    headers:
      x-user: $context.authorizer.user
      x-groups: $context.authorizer.groups
