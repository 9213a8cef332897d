# `extauthz test cases.yaml` runs these offline. `claims` stands for a token with a valid signature.
version: 1

cases:
  - name: the health check is open
    request: GET /health
    expect: {status: 200}

  - name: a request without a token is denied
    request: GET /books/1
    expect: {status: 401, reason: missing_identity}

  - name: a reader gets a book
    request: GET /books/1
    claims: {sub: alice, scope: "read:books"}
    expect:
      status: 200
      headers: {x-auth-principal: alice}
