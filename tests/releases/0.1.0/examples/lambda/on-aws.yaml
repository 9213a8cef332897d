# The function stays on AWS. Credentials come from the AWS SDK's chain, and need lambda:InvokeFunction.
# Keep the API's own id, region and account if the function's policies name them.
api: {id: abcdef123, region: eu-west-1, accountId: "123456789012"}

integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  custom:
    type: lambda
    function: arn:aws:lambda:eu-west-1:123456789012:function:authorizer
    simpleResponses: true
    identitySource: $request.header.Authorization

routes:
  ANY /books/{proxy+}: {authorizer: custom, integration: books}
