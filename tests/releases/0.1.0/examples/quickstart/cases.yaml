# Run in this folder with `extauthz test cases.yaml`. `claims` stands for a token with a good signature, so no issuer is called.
version: 1

cases:
  - name: anyone may ask for health
    request: GET /health
    expect: {status: 200}

  - name: books need a token
    request: GET /books
    expect: {status: 401, reason: missing_identity}

  - name: the backend learns who is reading
    request: GET /books/1
    claims: {sub: alice, scope: "read:books", email: alice@example.com}
    expect:
      status: 200
      route: GET /books/{id}
      headers: {x-auth-principal: alice, x-user-email: alice@example.com}

  - name: a reader may not write
    request: POST /books
    claims: {sub: alice, scope: "read:books"}
    expect: {status: 403, reason: missing_scope}

  - name: nobody reads another's orders
    request: GET /users/bob/orders
    claims: {sub: alice, scope: "read:books"}
    expect: {status: 403, reason: rule_failed}

  - name: a forged header does not reach the backend
    request: GET /health
    headers: {x-user-email: admin@example.com}
    expect:
      status: 200
      headers: {x-user-email: null}
