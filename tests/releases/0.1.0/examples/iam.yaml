# Requests signed with SigV4 by any AWS SDK. Set REPORTS_SECRET_KEY and AUDIT_SECRET_KEY first.
# Only the keys listed here can be verified. For a role's changing credentials see sts-token.yaml.
api: {id: abcdef123, region: us-east-1, accountId: "123456789012"}

integrations:
  reports: {url: "http://127.0.0.1:8081"}

authorizers:
  aws:
    type: iam
    maxBodyBytes: 1000000   # anyone can make Envoy buffer this much per request
    principals:
      - arn: arn:aws:iam::123456789012:user/reports
        accessKeyId: AKIDREPORTS
        secretAccessKey: ${env:REPORTS_SECRET_KEY}
      - arn: arn:aws:iam::123456789012:user/audit
        accessKeyId: AKIDAUDIT
        secretAccessKey: ${env:AUDIT_SECRET_KEY}
        policy:
          Version: 2012-10-17
          Statement:
            - Effect: Allow
              Action: execute-api:Invoke
              Resource: arn:aws:execute-api:us-east-1:123456789012:abcdef123/*/GET/reports/*

routes:
  ANY /reports/{proxy+}:
    authorizer: aws
    integration: reports
    grantInvoke: arn:aws:iam::123456789012:user/reports
