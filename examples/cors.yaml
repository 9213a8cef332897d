# The service answers preflights, and puts CORS headers on allowed responses and on denials.
api:
  cors:
    allowOrigins: [https://app.example]
    allowMethods: [GET, POST]
    allowHeaders: [authorization, content-type]
    exposeHeaders: [etag]
    allowCredentials: true
    maxAge: 600

integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  users: {type: jwt, issuer: "https://login.example/", audience: books}

routes:
  ANY /books/{proxy+}: {authorizer: users, integration: books}
