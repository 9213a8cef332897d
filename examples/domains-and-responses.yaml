# Two hosts whose base paths choose the stage, and errors in the API's own format.
api:
  disableExecuteApiEndpoint: true

stages: {prod: {}, beta: {}}

domains:
  api.example.com: {/: prod, /beta: beta}
  "*.shop.example": {/v2: prod}

responses:
  UNAUTHORIZED: {status: 302, headers: {location: "https://login.example/?next=${request.path}"}}
  DEFAULT_4XX: {body: '{"error":$context.error.messageString,"id":"$context.requestId"}'}

integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  users: {type: jwt, issuer: "https://login.example/", audience: books}

defaults: {authorizer: users, integration: books}

routes:
  GET /books:
  GET /health: {authorizer: none}
