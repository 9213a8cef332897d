# A workload proves its IAM role with a token from STS's GetWebIdentityToken, so no secret is shared.
integrations:
  reports: {url: "http://127.0.0.1:8081"}

authorizers:
  workloads:
    type: jwt
    issuer: https://example-id.tokens.sts.global.api.aws   # each account has its own
    audience: reports
    require:
      - value: $context.authorizer.claims['https://sts.amazonaws.com/']['org_id']
        equals: o-a1b2c3d4e5

defaults: {authorizer: workloads, integration: reports}

routes:
  GET /reports/{proxy+}:
    require:
      - {claim: sub, like: "arn:aws:iam::123456789012:role/reports-*"}
  POST /exports:
    require:
      # principal_tags come from IAM. The caller chooses request_tags, so they prove nothing.
      - value: $context.authorizer.claims['https://sts.amazonaws.com/']['principal_tags']['team']
        equals: finance
