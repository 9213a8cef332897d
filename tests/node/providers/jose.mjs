// An issuer on loopback whose tokens and signed userInfo come from jose, or from Node.js where jose cannot make them.
// Like a Kubernetes API server it negotiates content strictly. It also redirects and compresses.
import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { SignJWT } from "jose";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;
const claims = { iss: issuer, aud: "books", sub: "ann", client_id: "web", exp: Math.floor(Date.now() / 1000) + 3600 };

const pairs = {
  ed25519: generateKeyPairSync("ed25519"),
  ed448: generateKeyPairSync("ed448"),
  p256: generateKeyPairSync("ec", { namedCurve: "P-256" }),
  rsa1024: generateKeyPairSync("rsa", { modulusLength: 1024 }),
  rsa2047: generateKeyPairSync("rsa", { modulusLength: 2047 }),
  exponent3: generateKeyPairSync("rsa", { modulusLength: 2048, publicExponent: 3 }),
};
const keys = Object.entries(pairs).map(([kid, pair]) => ({ ...pair.publicKey.export({ format: "jwk" }), kid }));

const signWithJose = (alg, kid, payload = claims) => new SignJWT(payload).setProtectedHeader({ alg, kid }).sign(pairs[kid].privateKey);

const unpadded = (data) => Buffer.from(data).toString("base64url");
const padded = (data) => Buffer.from(data).toString("base64").replaceAll("+", "-").replaceAll("/", "_");

function signWithNode(alg, kid, hash, encode = unpadded) {
  const signed = `${encode(JSON.stringify({ alg, kid }))}.${encode(JSON.stringify(claims))}`;
  const signature = sign(hash, Buffer.from(signed), { key: pairs[kid].privateKey, dsaEncoding: "ieee-p1363" });
  return `${signed}.${encode(signature)}`;
}

const tokens = {
  EdDSA: await signWithJose("EdDSA", "ed25519"),
  Ed25519: await signWithJose("Ed25519", "ed25519"),
  exponent3: await signWithJose("PS256", "exponent3"),
  Ed448: signWithNode("EdDSA", "ed448", null),
  padded: signWithNode("ES256", "p256", "sha256", padded),
  rsa2047: signWithNode("RS256", "rsa2047", "sha256"),
  rsa1024: signWithNode("RS256", "rsa1024", "sha256"),
};

const discovery = { issuer, jwks_uri: `${issuer}/keys`, userinfo_endpoint: `${issuer}/userinfo` };
const userInfo = await signWithJose("EdDSA", "ed25519", { iss: issuer, aud: "web", sub: "ann", email: "ann@example.com" });
const documents = {
  "/moved/.well-known/openid-configuration": ["application/json", JSON.stringify(discovery)],
  "/moved/keys": ["application/jwk-set+json", JSON.stringify({ keys })],
  "/moved/userinfo": ["application/jwt", userInfo],
};

server.on("request", (request, response) => {
  if (!(request.url in documents)) {
    return response.writeHead(308, { location: `/moved${request.url}` }).end();
  }

  if (request.url === "/moved/userinfo" && !Object.values(tokens).includes(request.headers.authorization?.replace("Bearer ", ""))) {
    return response.writeHead(401).end();
  }

  const [type, body] = documents[request.url];
  const accepted = (request.headers.accept ?? "").split(",").map((range) => range.split(";")[0].trim());
  if (!accepted.includes(type)) {
    return response.writeHead(406).end();
  }

  response.writeHead(200, { "content-type": type, "content-encoding": "gzip" }).end(gzipSync(body));
});
console.log(JSON.stringify({ issuer, tokens }));
