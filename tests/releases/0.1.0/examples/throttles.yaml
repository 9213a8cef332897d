# Token buckets for all callers together. Replicas share them with: extauthz serve --redis HOST:PORT
stages:
  $default:
    throttle: {rate: 100, burst: 200}   # one such bucket for each route
    routeThrottles:
      GET /search: {rate: 10, burst: 20}

integrations:
  books: {url: "http://127.0.0.1:8081"}

defaults: {authorizer: none, integration: books}

routes:
  GET /books:
  GET /search:
  POST /exports: {throttle: {rate: 0.001, burst: 2}}   # two at once, then one every 1,000 s
