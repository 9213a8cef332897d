# API keys in usage plans. Try: curl -H 'x-api-key: example-trial-key-0123456789' ...
integrations:
  books: {url: "http://127.0.0.1:8081"}

usagePlans:
  trial:
    quota: {limit: 5, period: month}
  partner:
    throttle: {rate: 10, burst: 20}
    quota: {limit: 100000, period: day}

# A hash is the output of: printf %s KEY | sha256sum
apiKeys:
  newcomer: {usagePlan: trial, sha256: b00fb02915b4d2878f09d06386e1674b34c17b89e003e4c8147d30b7670fa7ed}
  bookshop: {usagePlan: partner, sha256: 867ecea5e34f585fb8c5681221ab0a84cd6e5b5ca8e773b0e01ac34052add353}

routes:
  GET /books: {authorizer: none, apiKeyRequired: true, integration: books}
