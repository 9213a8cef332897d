Parameters:
  Env: {Type: String, Default: prod}
Mappings:
  Hosts: {prod: {Name: books.example}}
Conditions:
  IsProd: !And [!Equals [!Ref Env, prod], !Not [!Equals [a, b]]]
Resources:
  Api: {Type: "AWS::ApiGateway::RestApi", Properties: {Name: !Sub "books-${Env}"}}
  Books:
    Type: AWS::ApiGateway::Resource
    Properties: {RestApiId: !Ref Api, ParentId: !GetAtt Api.RootResourceId, PathPart: !Select [0, !Split [",", "books,x"]]}
  Own:
    Type: AWS::ApiGateway::Authorizer
    Properties:
      RestApiId: !Ref Api
      Name: own
      Type: TOKEN
      IdentitySource: method.request.header.Authorization
      AuthorizerUri: !Sub arn:aws:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${Check.Arn}/invocations
  Check: {Type: "AWS::Lambda::Function", Properties: {FunctionName: check}}
  Get:
    Type: AWS::ApiGateway::Method
    Condition: IsProd
    Properties:
      RestApiId: !Ref Api
      ResourceId: !Ref Books
      HttpMethod: GET
      AuthorizationType: !If [IsProd, CUSTOM, NONE]
      AuthorizerId: !Ref Own
      ApiKeyRequired: true
      Integration: {Type: HTTP_PROXY, IntegrationHttpMethod: GET, Uri: !Join ["", ["https://", !FindInMap [Hosts, !Ref Env, Name], /books]]}
  Stage:
    Type: AWS::ApiGateway::Stage
    Properties:
      RestApiId: !Ref Api
      StageName: !Ref Env
      MethodSettings: [{ResourcePath: "/*", HttpMethod: "*", ThrottlingRateLimit: 10, ThrottlingBurstLimit: 20}]
  Key: {Type: "AWS::ApiGateway::ApiKey", Properties: {Enabled: true}}
  Plan:
    Type: AWS::ApiGateway::UsagePlan
    Properties: {ApiStages: [{ApiId: !Ref Api, Stage: !Ref Stage}], Quota: {Limit: 100, Period: DAY}}
  PlanKey: {Type: "AWS::ApiGateway::UsagePlanKey", Properties: {KeyId: !Ref Key, KeyType: API_KEY, UsagePlanId: !Ref Plan}}
