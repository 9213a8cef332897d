# Envoy verifies the client's certificate, and rules decide by its fields. Write Envoy's config with:
#   extauthz envoy --config mutual-tls.yaml --port 8443 --tls-cert server.pem --tls-key server.key --client-ca ca.pem
api:
  require:
    - {value: $context.identity.clientCert.serialNumber, noneOf: ["4097"]}   # revoked, in decimal

integrations:
  orders: {url: "http://127.0.0.1:8081"}

defaults:
  authorizer: none
  integration: orders
  headers:
    x-client-subject: $context.identity.clientCert.subjectDN

routes:
  GET /orders:
  POST /orders:
    require:
      - {value: $context.identity.clientCert.subjectDN, equals: "C=US,O=Bookshop,CN=till"}
