Resources:
  Api: {Type: "AWS::ApiGatewayV2::Api", Properties: {Name: a, ProtocolType: HTTP}}
  In: {Type: "AWS::CloudFormation::Stack", Properties: {TemplateURL: a.yaml, Parameters: {Id: !Ref Api}}}
  Route: {Type: "AWS::ApiGatewayV2::Route", Properties: {ApiId: !Ref Api, RouteKey: GET /a, Target: !Sub "integrations/${In.Outputs.To}"}}
===
Parameters: {Id: {Type: String}}
Resources:
  To:
    Type: AWS::ApiGatewayV2::Integration
    Properties: {ApiId: !Ref Id, IntegrationType: AWS_PROXY, IntegrationUri: "arn:aws:lambda:us-east-1:123456789012:function:f"}
Outputs: {To: {Value: !Ref To}}
