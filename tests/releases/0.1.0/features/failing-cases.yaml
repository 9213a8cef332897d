cases:
  - {request: GET /prod/office, expect: {status: 200}}
