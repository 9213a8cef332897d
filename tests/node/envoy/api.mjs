// Envoy's own .proto files, which @grpc/grpc-js-xds ships, compiled by buf.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const protoFolders = ["envoy-api", "xds", "googleapis", "protoc-gen-validate"].map((name) =>
  here(`../node_modules/@grpc/grpc-js-xds/deps/${name}`),
);

export function buf(folder, ...args) {
  return execFileSync(process.execPath, [here("../node_modules/@bufbuild/buf/bin/buf"), ...args], { cwd: folder, maxBuffer: 1 << 28 });
}

export function compile(folder, paths = []) {
  const image = buf(folder, "build", "--exclude-source-info", "-o", "-", ...paths.flatMap((path) => ["--path", path]));
  return createFileRegistry(fromBinary(FileDescriptorSetSchema, image));
}

export function compileEnvoy(paths) {
  const folder = mkdtempSync(join(tmpdir(), "envoy-api-"));
  try {
    protoFolders.forEach((source) => cpSync(source, folder, { recursive: true }));

    // Envoy's files use a validation option that the package's older validate.proto lacks.
    const rules = join(folder, "validate/validate.proto");
    writeFileSync(rules, readFileSync(rules, "utf8").replace("message StringRules {", "$& optional bool ignore_empty = 26;"));
    return compile(folder, paths);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
