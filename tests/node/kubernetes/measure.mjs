// Measures what the manifests should request for extauthz, on Linux:  node kubernetes/measure.mjs PATH/TO/NATIVE/extauthz
// It serves k8s/extauthz.yaml as the pod does: on a Unix socket, with every check traced, under a memory limit of 256 MiB.
import { spawn } from "node:child_process";
import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http2";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { here, protoFolders } from "../envoy/api.mjs";

const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
const tokens = Array.from({ length: 20_000 }, (_, index) => {
  const claims = { iss: "https://login.example/", aud: "books", sub: `user-${index}`, exp: 4e9, filler: "x".repeat(400) };
  const signed = `${encode({ alg: "RS256", kid: "key" })}.${encode(claims)}`;
  return `${signed}.${sign("sha256", Buffer.from(signed), privateKey).toString("base64url")}`;
});

const folder = mkdtempSync(join(tmpdir(), "extauthz-"));
const config = readFileSync(here("../../../k8s/extauthz.yaml"), "utf8");
writeFileSync(join(folder, "extauthz.yaml"), config.replace("audience: books", "$&\n    jwksFile: keys.json"));
writeFileSync(join(folder, "keys.json"), JSON.stringify({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "key" }] }));
writeFileSync(join(folder, "partner-key"), "a-key-that-nobody-sends");

const collector = createServer((request, response) => request.resume().on("end", () => {
  response.writeHead(200, { "content-type": "application/grpc" }).addTrailers({ "grpc-status": "0" });
  response.end(Buffer.alloc(5));
}));
await once(collector.listen(0, "127.0.0.1"), "listening");

const address = `unix:${join(folder, "check.sock")}`;
const service = spawn(resolve(process.argv[2]), ["serve", "--listen", address, "--admin", "127.0.0.1:0"], {
  cwd: folder,
  stdio: ["ignore", "pipe", "inherit"],
  // In a container .NET gives its heap three quarters of the limit.
  env: { OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${collector.address().port}`, DOTNET_GCHeapHardLimit: (192 << 20).toString(16) },
});
process.on("exit", () => (service.kill(), rmSync(folder, { recursive: true })));
service.on("exit", () => process.exit(1));
await new Promise((ready) => createInterface(service.stdout).on("line", (line) => line.includes('"event":"ready"') && ready()));

const definition = loadSync("envoy/service/auth/v3/external_auth.proto", { includeDirs: protoFolders });
const client = new (grpc.loadPackageDefinition(definition).envoy.service.auth.v3.Authorization)(address, grpc.credentials.createInsecure());
const call = promisify(client.Check.bind(client));

async function check(token) {
  const http = { method: "GET", path: "/anything/1", host: "books", headers: { authorization: `Bearer ${token}` } };
  const answer = await call({ attributes: { request: { http } } }, { deadline: Date.now() + 30_000 });
  if (!answer.okResponse) throw new Error(`Refused: ${JSON.stringify(answer)}`);
}

const proc = (name) => readFileSync(`/proc/${service.pid}/${name}`, "utf8");
const cpuMilliseconds = () => 10 * proc("stat").split(" ").slice(13, 15).reduce((sum, ticks) => sum + Number(ticks), 0);

// Checks go out every 5 ms. CPU is per second of the planned load, so a busy machine that falls behind does not flatter it.
async function measure(name, seconds, rate, callers) {
  const [start, before] = [performance.now(), cpuMilliseconds()];
  for (let tick = 0, sent = 0; tick < seconds * 200; tick++) {
    await Promise.all(Array.from({ length: rate / 200 }, () => check(tokens[sent++ % callers])));
    await pause(Math.max(0, start + (tick + 1) * 5 - performance.now()));
  }
  const peak = /VmHWM:\s+(\d+)/.exec(proc("status"))[1] / 1024;
  console.log(`| ${name} | ${Math.round((cpuMilliseconds() - before) / seconds)}m | ${Math.round(peak)} MiB |`);
}

console.log("| Load | CPU | Peak memory |\n|---|---|---|");
await measure("Idle", 10, 0, 1);
await measure("200 checks a second, 100 callers", 20, 200, 100);
await measure("1,000 checks a second, 100 callers", 20, 1000, 100);
await measure("1,000 checks a second, 20,000 callers, which overflows the token cache", 40, 1000, tokens.length);
process.exit(0);
