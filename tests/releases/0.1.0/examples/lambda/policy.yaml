# An HTTP API whose function takes the 1.0 event and answers with an IAM policy. Start one of:
#   node node/host.mjs node/policy.mjs
#   python3 python/host.py python/policy_authorizer.py
integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  custom:
    type: lambda
    url: http://127.0.0.1:9000/
    payloadFormatVersion: "1.0"
    identitySource: $request.header.Authorization

routes:
  ANY /books/{proxy+}:
    authorizer: custom
    integration: books
    headers: {x-user: $context.authorizer.user}
