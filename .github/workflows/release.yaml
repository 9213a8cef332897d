# Publishes a tag such as v1.2.3. docs/releases.md lists the settings that the repository needs.
# Only the last job can write, and it runs no code of the checkout.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    # Naming the shell turns on pipefail.
    shell: bash

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 5
    outputs:
      version: ${{ steps.names.outputs.version }}
      image: ${{ steps.names.outputs.image }}
      charts: ${{ steps.names.outputs.charts }}
    steps:
      - uses: actions/checkout@v5
        with: {persist-credentials: false}
      - run: .ci/release check-tag "$GITHUB_REF_NAME"
      - id: names
        env:
          REGISTRY: ${{ vars.REGISTRY }}
        run: .ci/release names "$REGISTRY" "$GITHUB_REPOSITORY_OWNER" >> "$GITHUB_OUTPUT"

  ci:
    needs: check
    uses: ./.github/workflows/ci.yaml

  # Native AOT is built on a machine of each architecture, so nothing is emulated and every result is run.
  native:
    needs: check
    strategy:
      matrix:
        include:
          - {runner: ubuntu-24.04, runtime: linux-x64, architecture: amd64}
          - {runner: ubuntu-24.04-arm, runtime: linux-arm64, architecture: arm64}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    env:
      RUNTIME: ${{ matrix.runtime }}
      TAG: ${{ needs.check.outputs.image }}:${{ needs.check.outputs.version }}-${{ matrix.architecture }}
      PORTAL_TAG: ${{ needs.check.outputs.image }}-portal:${{ needs.check.outputs.version }}-${{ matrix.architecture }}
      VERSION: ${{ needs.check.outputs.version }}
    steps:
      - uses: actions/checkout@v5
        with: {persist-credentials: false}
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends clang zlib1g-dev
      - run: dotnet publish src/ExtAuthz --runtime "$RUNTIME" --output artifacts/native
      - run: .ci/release binary artifacts/native/extauthz "$RUNTIME" artifacts/release
      - uses: actions/upload-artifact@v4
        with: {name: "files-${{ matrix.runtime }}", path: artifacts/release, if-no-files-found: error}
      - name: Build and run the images
        run: |
          labels=(
            --label "org.opencontainers.image.source=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
            --label "org.opencontainers.image.revision=$GITHUB_SHA"
            --label "org.opencontainers.image.version=$VERSION"
            --label org.opencontainers.image.licenses=Apache-2.0
          )
          docker build --tag "$TAG" "${labels[@]}" .
          docker run --rm --read-only --volume "$PWD/examples/quickstart:/etc/extauthz:ro" "$TAG" test cases.yaml
          docker build --tag "$PORTAL_TAG" "${labels[@]}" --file src/ExtAuthz.Portal/Dockerfile .
          docker run --rm --read-only --volume "$PWD/examples/portal:/etc/extauthz:ro" \
            --env PORTAL_CLIENT_SECRET=unused --env "PORTAL_SESSION_KEY=$(openssl rand -base64 32)" "$PORTAL_TAG" --check
          docker save --output "artifacts/$RUNTIME.tar" "$TAG" "$PORTAL_TAG"
      - uses: actions/upload-artifact@v4
        with: {name: "image-${{ matrix.runtime }}", path: "artifacts/${{ matrix.runtime }}.tar", if-no-files-found: error}

  packages:
    needs: check
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    env:
      IMAGE: ${{ needs.check.outputs.image }}
    steps:
      - uses: actions/checkout@v5
        with: {persist-credentials: false}
      - uses: actions/setup-dotnet@v5
        with: {global-json-file: global.json}
      - run: dotnet pack src/ExtAuthz --output artifacts/release "-p:RepositoryUrl=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
      - run: .ci/release chart "$IMAGE" artifacts/release
      - run: .ci/release notes "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" > artifacts/notes.md
      - uses: actions/upload-artifact@v4
        with: {name: files-packages, path: artifacts/release, if-no-files-found: error}
      - uses: actions/upload-artifact@v4
        with: {name: notes, path: artifacts/notes.md, if-no-files-found: error}

  publish:
    needs: [check, ci, native, packages]
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    permissions:
      contents: write
      packages: write
    env:
      VERSION: ${{ needs.check.outputs.version }}
      IMAGE: ${{ needs.check.outputs.image }}
      CHARTS: ${{ needs.check.outputs.charts }}
    steps:
      - uses: actions/download-artifact@v5
        with: {pattern: files-*, path: files, merge-multiple: true}
      - uses: actions/download-artifact@v5
        with: {pattern: image-*, path: images, merge-multiple: true}
      - uses: actions/download-artifact@v5
        with: {name: notes}
      - name: Log in to the registry
        env:
          USERNAME: ${{ vars.REGISTRY_USERNAME || github.actor }}
          PASSWORD: ${{ secrets.REGISTRY_PASSWORD || github.token }}
        run: |
          docker login "${IMAGE%%/*}" --username "$USERNAME" --password-stdin <<< "$PASSWORD"
          helm registry login "${IMAGE%%/*}" --username "$USERNAME" --password-stdin <<< "$PASSWORD"
      - name: Push the images
        run: |
          for archive in images/*.tar; do docker load --input "$archive"; done
          for suffix in "" -portal; do
            tag=$IMAGE$suffix:$VERSION
            docker push "$tag-amd64"
            docker push "$tag-arm64"
            docker buildx imagetools create --tag "$tag" "$tag-amd64" "$tag-arm64"
            digest=$(docker buildx imagetools inspect "$tag" --format '{{json .Manifest}}' | jq --exit-status --raw-output .digest)
            echo "$tag@$digest" > "files/image$suffix.txt"
          done
      - name: Push the chart
        run: helm push "files/extauthz-$VERSION.tgz" "$CHARTS"
      - name: Write the checksums
        working-directory: files
        run: sha256sum -- * > ../SHA256SUMS
      - name: Create the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" files/* SHA256SUMS --verify-tag --title "ExtAuthz $VERSION" --notes-file notes.md
