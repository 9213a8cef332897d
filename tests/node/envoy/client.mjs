// Reads {address, checks}, sends each check with a client built from Envoy's own .proto files, and prints the answers.
import { json } from "node:stream/consumers";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { protoFolders } from "./api.mjs";

const { address, checks } = await json(process.stdin);
const definition = loadSync("envoy/service/auth/v3/external_auth.proto", { includeDirs: protoFolders, keepCase: true, enums: String });
const { Authorization } = grpc.loadPackageDefinition(definition).envoy.service.auth.v3;
const client = new Authorization(address, grpc.credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
const check = promisify(client.Check.bind(client));

console.log(JSON.stringify(await Promise.all(checks.map((request) => check(request, { deadline: Date.now() + 100_000 })))));
client.close();
