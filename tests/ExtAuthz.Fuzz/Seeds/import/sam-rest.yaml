Transform: AWS::Serverless-2016-10-31
Resources:
  Api:
    Type: AWS::Serverless::Api
    Properties:
      StageName: prod
      Domain: {DomainName: a.example, BasePath: [/v1]}
      GatewayResponses: {DEFAULT_4XX: {StatusCode: 404, ResponseTemplates: {application/json: $context.error.messageString}}}
      Auth: {ResourcePolicy: {IpRangeWhitelist: [10.0.0.0/8]}}
      DefinitionBody: {Fn::Transform: {Name: AWS::Include, Parameters: {Location: a.yaml}}}
===
swagger: "2.0"
paths:
  /a:
    get: {x-amazon-apigateway-integration: {type: http_proxy, httpMethod: GET, uri: "http://a.example"}}
    options:
      x-amazon-apigateway-integration:
        type: mock
        requestTemplates: {application/json: '{"statusCode": 200}'}
        responses: {default: {statusCode: "200", responseParameters: {method.response.header.Access-Control-Allow-Origin: "'*'"}}}
