# Each API mixes the places where SAM takes protection from.
Transform: AWS::Serverless-2016-10-31

Globals:
  Function: {Runtime: nodejs22.x, Handler: index.handler, CodeUri: "s3://code/shop.zip"}
  HttpApi:
    Auth:
      EnableIamAuthorizer: true
      DefaultAuthorizer: Users
      Authorizers:
        Users:
          IdentitySource: $request.header.Authorization
          JwtConfiguration: {issuer: "https://id.example", audience: [shop]}
          AuthorizationScopes: [read]
  Api:
    # Without this, the translator adds a second stage called Stage, which the import does not.
    OpenApiVersion: "2.0"
    Auth:
      ApiKeyRequired: true
      DefaultAuthorizer: Pool
      Authorizers:
        Pool:
          UserPoolArn: arn:aws:cognito-idp:eu-west-1:123456789012:userpool/eu-west-1_Shop
          AuthorizationScopes: [read]

Resources:
  Http:
    Type: AWS::Serverless::HttpApi
    Properties:
      StageName: live
      DisableExecuteApiEndpoint: true
      Domain: {DomainName: http.shop.example, CertificateArn: certificate, BasePath: /a-b/v1/}
      Auth:
        Authorizers:
          Gate:
            FunctionArn: arn:aws:lambda:eu-west-1:123456789012:function:gate
            AuthorizerPayloadFormatVersion: "2.0"
            EnableSimpleResponses: true
            Identity: {Headers: [X-Token], QueryStrings: [t], ReauthorizeEvery: 30}
      DefinitionBody:
        openapi: 3.0.1
        info: {title: shop}
        paths:
          /own: {get: {security: [{Users: [own]}]}, put: {security: []}}

  Rest:
    Type: AWS::Serverless::Api
    Properties:
      StageName: live
      Cors: "'https://shop.example'"
      BinaryMediaTypes: [image~1png]
      Domain: {DomainName: shop.example, CertificateArn: certificate, BasePath: [/a-b/v1, /]}
      GatewayResponses:
        UNAUTHORIZED:
          StatusCode: 403
          ResponseParameters: {Headers: {X-Origin: method.request.header.Origin}}
          ResponseTemplates: {application/json: '{"error": $context.error.messageString}'}
      Auth:
        AddDefaultAuthorizerToCorsPreflight: false
        AddApiKeyRequiredToCorsPreflight: false
        UsagePlan: {CreateUsagePlan: PER_API, Quota: {Limit: 5, Period: DAY}}
        Authorizers:
          Token:
            FunctionArn: arn:aws:lambda:eu-west-1:123456789012:function:gate
            Identity: {Header: X-Token, ValidationExpression: "t-.*", ReauthorizeEvery: 20}
          Request:
            FunctionArn: arn:aws:lambda:eu-west-1:123456789012:function:gate
            FunctionPayloadType: REQUEST
            Identity: {Headers: [A], Context: [httpMethod]}

  Documented:
    Type: AWS::Serverless::Api
    Properties:
      StageName: live
      DefinitionBody:
        swagger: "2.0"
        info: {title: shop}
        paths:
          /ignored: {get: {x-amazon-apigateway-integration: {type: mock}}}
          /lifted: {get: {x-amazon-apigateway-integration: {type: mock}}}
          /own: {get: {security: [{Pool: [own]}], x-amazon-apigateway-integration: {type: mock}}}

  Shop:
    Type: AWS::Serverless::Function
    Properties:
      Role: arn:aws:iam::123456789012:role/shop
      Events:
        Implicit: {Type: HttpApi}
        H1: {Type: HttpApi, Properties: {ApiId: !Ref Http, Method: get, Path: /own}}
        H2: {Type: HttpApi, Properties: {ApiId: !Ref Http, Method: put, Path: /own}}
        H3: {Type: HttpApi, Properties: {ApiId: !Ref Http, Method: options, Path: /own}}
        H4: {Type: HttpApi, Properties: {ApiId: !Ref Http, Method: any, Path: "/gate/{rest+}", Auth: {Authorizer: Gate}}}
        H5: {Type: HttpApi, Properties: {ApiId: !Ref Http, Method: get, Path: /open, Auth: {Authorizer: NONE}}}
        H6: {Type: HttpApi, Properties: {ApiId: !Ref Http, Method: get, Path: /iam, Auth: {Authorizer: AWS_IAM}, PayloadFormatVersion: "1.0"}}
        H7: {Type: HttpApi, Properties: {ApiId: !Ref Http, Method: get, Path: /write, Auth: {AuthorizationScopes: [write]}}}
        H8: {Type: HttpApi, Properties: {ApiId: !Ref Http, Method: get, Path: /empty, Auth: {Authorizer: Users, AuthorizationScopes: []}}}
        R1: {Type: Api, Properties: {RestApiId: !Ref Rest, Method: get, Path: /default/}}
        R2: {Type: Api, Properties: {RestApiId: !Ref Rest, Method: get, Path: /open, Auth: {Authorizer: NONE, ApiKeyRequired: false}}}
        R3: {Type: Api, Properties: {RestApiId: !Ref Rest, Method: get, Path: /key, Auth: {Authorizer: NONE}}}
        R4: {Type: Api, Properties: {RestApiId: !Ref Rest, Method: get, Path: /empty, Auth: {Authorizer: Pool, AuthorizationScopes: []}}}
        R5: {Type: Api, Properties: {RestApiId: !Ref Rest, Method: get, Path: /token, Auth: {Authorizer: Token}}}
        R6: {Type: Api, Properties: {RestApiId: !Ref Rest, Method: get, Path: /request, Auth: {Authorizer: Request}}}
        R7: {Type: Api, Properties: {RestApiId: !Ref Rest, Method: get, Path: /iam, Auth: {Authorizer: AWS_IAM}}}
        D1: {Type: Api, Properties: {RestApiId: !Ref Documented, Method: get, Path: /ignored, Auth: {Authorizer: NONE}}}
        D2: {Type: Api, Properties: {RestApiId: !Ref Documented, Method: get, Path: /lifted, Auth: {Authorizer: NONE, OverrideApiAuth: true}}}
        D3: {Type: Api, Properties: {RestApiId: !Ref Documented, Method: get, Path: /absent}}
