// The benchmark's Node yardstick: what a team leaving API Gateway would write with AWS's own verifier.
// usage: node yardstick.js JWKS_FILE ISSUER CLIENT_ID SCOPE
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";
import { JwtVerifier } from "aws-jwt-verify";

const [keyFile, issuer, clientId, scope] = process.argv.slice(2);

// verifySync uses the cached keys alone, and never fetches.
const verifier = JwtVerifier.create({ issuer, audience: null });
verifier.cacheJwks(JSON.parse(readFileSync(keyFile, "utf8")));

const deny = (code) => ({ status: { code: grpc.status.PERMISSION_DENIED }, deniedResponse: { status: { code } } });
const allow = (principal) => ({
  status: { code: grpc.status.OK },
  okResponse: { headers: [{ header: { key: "x-auth-principal", value: principal }, append: { value: false }, appendAction: 2 }] },
});

function decide(request) {
  const header = request.attributes.request.http.headerMap.headers.find((entry) => entry.key.toString() === "authorization");
  let claims;
  try {
    claims = verifier.verifySync(header.rawValue.toString("latin1").replace(/^Bearer /, ""));
  } catch {
    return deny(401);
  }
  if (claims.client_id !== clientId) {
    return deny(401);
  }
  return claims.scope?.split(" ").includes(scope) ? allow(claims.sub) : deny(403);
}

const protos = protoLoader.loadSync("envoy/service/auth/v3/external_auth.proto", {
  includeDirs: [fileURLToPath(new URL("../../protos", import.meta.url))],
});
const server = new grpc.Server();
server.addService(protos["envoy.service.auth.v3.Authorization"], { Check: (call, reply) => reply(null, decide(call.request)) });
server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error, port) => {
  if (error) {
    throw error;
  }
  console.log(JSON.stringify({ event: "listening", listen: `127.0.0.1:${port}` }));
});
