openapi: 3.0.1
info: {title: books}
servers: [{url: "https://api.example/{basePath}", variables: {basePath: {default: prod}}}]
x-amazon-apigateway-cors: {allowOrigins: ["https://app.example"], allowMethods: [GET], maxAge: 60}
paths:
  /books/{id}:
    get:
      security: [{users: [read]}]
      x-amazon-apigateway-integration: {$ref: "#/components/x-amazon-apigateway-integrations/books"}
  /{proxy+}:
    x-amazon-apigateway-any-method:
      security: [{own: []}]
      x-amazon-apigateway-integration: {type: http_proxy, httpMethod: ANY, uri: "https://old.example/{proxy}", payloadFormatVersion: "1.0"}
components:
  x-amazon-apigateway-integrations:
    books:
      type: http_proxy
      httpMethod: GET
      uri: https://books.example/v1/{id}
      payloadFormatVersion: "1.0"
      timeoutInMillis: 5000
      requestParameters: {"overwrite:header.x-user": $context.authorizer.claims.sub}
  securitySchemes:
    users:
      type: oauth2
      x-amazon-apigateway-authorizer:
        {type: jwt, identitySource: $request.header.Authorization, jwtConfiguration: {issuer: "https://login.example", audience: [books]}}
    own:
      type: apiKey
      name: Authorization
      in: header
      x-amazon-apigateway-authorizer:
        type: request
        identitySource: $request.header.Authorization
        authorizerUri: arn:aws:apigateway:us-east-1:lambda:path/2015-03-31/functions/arn:aws:lambda:us-east-1:123456789012:function:f/invocations
        authorizerPayloadFormatVersion: "2.0"
        authorizerResultTtlInSeconds: 60
        enableSimpleResponses: true
