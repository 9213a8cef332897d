# A REST API whose /internal paths take callers from one network only.
api:
  type: rest
  resourcePolicy:
    Version: 2012-10-17
    Statement:
      - {Effect: Allow, Principal: "*", Action: "execute-api:Invoke", Resource: "execute-api:/*"}
      # On a route with a lambda or iam authorizer, that Allow would admit callers whose own policy says nothing.
      - Effect: Deny
        Principal: "*"
        Action: execute-api:Invoke
        Resource: execute-api:/*/*/internal/*
        Condition:
          NotIpAddress: {"aws:SourceIp": [192.0.2.0/24]}

stages:
  prod: {}

integrations:
  books: {url: "http://127.0.0.1:8081"}

defaults: {authorizer: none, integration: books}

routes:
  GET /books:
  GET /internal/{proxy+}:
