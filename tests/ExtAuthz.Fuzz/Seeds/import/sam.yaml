Transform: [AWS::LanguageExtensions, AWS::Serverless-2016-10-31]
Globals:
  HttpApi:
    CorsConfiguration: {AllowOrigins: ["https://app.example"]}
    Auth:
      DefaultAuthorizer: Users
      Authorizers:
        Users:
          IdentitySource: $request.header.Authorization
          AuthorizationScopes: [read]
          JwtConfiguration: {issuer: !GetAtt Pool.ProviderURL, audience: [books]}
Resources:
  Pool: {Type: "AWS::Cognito::UserPool"}
  Fn::ForEach::Functions:
    - Name
    - [Books, Pets]
    - ${Name}Function:
        Type: AWS::Serverless::Function
        Properties:
          Events:
            List: {Type: HttpApi, Properties: {Path: !Sub "/${Name}/{id}", Method: get}}
            Open: {Type: HttpApi, Properties: {Path: !Sub "/open/${Name}", Method: any, Auth: {Authorizer: NONE}}}
