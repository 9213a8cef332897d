# Attributes that an access token lacks come from the issuer's userInfo endpoint. Only the routes that read them fetch it.
integrations:
  books: {url: "http://127.0.0.1:8081"}

authorizers:
  users:
    type: jwt
    issuer: https://login.example/
    audience: books
    userInfoUrl: https://accounts.example/oauth2/userInfo   # leave it out if discovery names the endpoint

defaults: {authorizer: users, integration: books}

routes:
  GET /books:
  GET /adult/{proxy+}:
    require:
      - {value: $context.authorizer.userInfo.birthdate, olderThanYears: 18}
    headers:
      x-user-email: $context.authorizer.userInfo.email
