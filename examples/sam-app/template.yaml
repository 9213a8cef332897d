# A lending library on a REST API. docs/migration.md imports this file and runs its functions, with no edit to either.
Transform: AWS::Serverless-2016-10-31

Globals:
  Function:
    Runtime: nodejs22.x
    Handler: index.handler

Resources:
  Members:
    Type: AWS::Cognito::UserPool

  LibraryScopes:
    Type: AWS::Cognito::UserPoolResourceServer
    Properties:
      UserPoolId: !Ref Members
      Identifier: library
      Name: library
      Scopes:
        - {ScopeName: borrow, ScopeDescription: Borrow books}

  Library:
    Type: AWS::Serverless::Api
    Properties:
      StageName: prod
      Cors:
        AllowOrigin: "'https://library.example'"
        AllowHeaders: "'authorization,content-type'"
      GatewayResponses:
        UNAUTHORIZED:
          ResponseTemplates:
            application/json: '{"error":$context.error.messageString,"signIn":"https://library.example/login"}'
      Auth:
        DefaultAuthorizer: Member
        AddDefaultAuthorizerToCorsPreflight: false
        Authorizers:
          Member:
            UserPoolArn: !GetAtt Members.Arn
          Kiosk:
            FunctionArn: !GetAtt KioskAuthorizer.Arn

  KioskAuthorizer:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: kiosk-authorizer/

  Books:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: books/
      Events:
        Get:
          Type: Api
          Properties:
            RestApiId: !Ref Library
            Method: get
            Path: /books/{id}
            Auth: {Authorizer: NONE}

  Loans:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: loans/
      Events:
        List:
          Type: Api
          Properties:
            RestApiId: !Ref Library
            Method: get
            Path: /loans
        Borrow:
          Type: Api
          Properties:
            RestApiId: !Ref Library
            Method: post
            Path: /loans
            Auth: {Authorizer: Member, AuthorizationScopes: [library/borrow]}

  Shelves:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: shelves/
      Runtime: python3.13
      Handler: app.lambda_handler
      Events:
        Find:
          Type: Api
          Properties:
            RestApiId: !Ref Library
            Method: get
            Path: /shelves
            Auth: {Authorizer: Kiosk}
