# Every key that a case file may have.
version: 1
x-reader: &reader {sub: alice, scope: read}
cases:
  - name: every expectation
    request: GET /prod/books/1
    claims: *reader
    headers: {x-auth-admin: [one, two]}
    expect:
      status: 200
      reason: allowed
      route: GET /books/{id}
      integration: books
      backendPath: /v1/books/1
      headers: {x-auth-route: "GET /books/{id}", x-auth-principal: alice, x-auth-scopes: read, x-auth-admin: null}
  - {request: GET /prod/books/1, claims: {scope: read, exp: 1}, expect: {status: 401, reason: expired}}
  - {request: GET /prod/books/1, claims: {scope: read, aud: other}, expect: {status: 401, reason: wrong_audience}}
  - {request: GET /prod/books/1, expect: {status: 401, headers: {www-authenticate: Bearer}}}
  - {request: GET /prod/verified, claims: *reader, userInfo: {email_verified: true}, expect: {status: 200}}
  - {request: GET /prod/verified, claims: *reader, userInfo: {email_verified: false}, expect: {reason: rule_failed}}
  - request: GET /prod/custom
    headers: {authorization: x}
    answer: {isAuthorized: true, context: {tier: gold}}
    expect: {status: 200, headers: {x-tier: gold}}
  - request: GET /prod/policy
    answer:
      principalId: a
      policyDocument: {Version: "2012-10-17", Statement: {Effect: Deny, Action: "execute-api:Invoke", Resource: "*"}}
    expect: {status: 403, reason: policy_denied}
  - {request: GET /prod/reports, principal: "arn:aws:iam::000000000000:user/reports", expect: {status: 200}}
  - {request: GET /prod/reports, principal: "arn:aws:iam::000000000000:user/intern", expect: {reason: policy_denied}}
  - {request: GET /prod/office, sourceIp: 10.0.0.1, expect: {status: 200}}
  - {request: GET /prod/till, clientCert: till.pem, expect: {status: 200}}
  - {request: GET /prod/feed, headers: {x-api-key: "${env:PARTNER_KEY}"}, expect: {status: 200}}
