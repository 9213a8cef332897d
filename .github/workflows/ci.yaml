name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with: {persist-credentials: false}
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - uses: mamba-org/setup-micromamba@v2
        with: {init-shell: none}
      - run: .ci/run
      - if: failure()
        uses: actions/upload-artifact@v4
        with: {name: test-results, path: artifacts/results, if-no-files-found: ignore, overwrite: true}

  image:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with: {persist-credentials: false}
      - run: docker build --tag extauthz:local .
      - name: Run the image
        run: docker run --rm --read-only --volume "$PWD/examples/quickstart:/etc/extauthz:ro" extauthz:local test cases.yaml
      - run: docker build --tag extauthz-portal:local --file src/ExtAuthz.Portal/Dockerfile .
      - name: Run the portal's image
        run: |
          docker run --rm --read-only --volume "$PWD/examples/portal:/etc/extauthz:ro" \
            --env PORTAL_CLIENT_SECRET=unused --env "PORTAL_SESSION_KEY=$(openssl rand -base64 32)" extauthz-portal:local --check
