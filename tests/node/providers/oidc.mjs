// Runs oidc-provider on loopback, gets access tokens from its token endpoint, prints them, and keeps serving its keys.
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;
const key = (...kind) => generateKeyPairSync(...kind).privateKey.export({ format: "jwk" });

// The resource "urn:books:ES256" asks for the audience "books", signed with ES256.
function getResourceServerInfo(_, resource) {
  const [, audience, alg] = resource.split(":");
  return { audience, scope: "read write", accessTokenFormat: alg === "opaque" ? "opaque" : "jwt", jwt: { sign: { alg } } };
}

const provider = new Provider(issuer, {
  clients: [
    { client_id: "reporting", client_secret: "secret", grant_types: ["client_credentials"], redirect_uris: [], response_types: [] },
    { client_id: "gateway", client_secret: "p@ss:w+rd %", grant_types: [], redirect_uris: [], response_types: [] },
  ],
  jwks: {
    keys: [key("rsa", { modulusLength: 2048 }), key("ec", { namedCurve: "P-256" }), key("ec", { namedCurve: "P-384" }), key("ed25519")],
  },
  ttl: { ClientCredentials: 3600 },
  features: {
    devInteractions: { enabled: false },
    clientCredentials: { enabled: true },
    resourceIndicators: { getResourceServerInfo },
    introspection: { enabled: true, allowedPolicy: (_, client) => client.clientId === "gateway" },
    revocation: { enabled: true },
  },
});
server.on("request", provider.callback());

const tokens = {};
const forBooks = ["RS256", "PS256", "ES256", "ES384", "EdDSA", "opaque"].map((format) => `books:${format}`);
for (const name of [...forBooks, "other:RS256", "other:opaque"]) {
  const reply = await fetch(`${issuer}/token`, {
    method: "POST",
    headers: { authorization: `Basic ${btoa("reporting:secret")}` },
    body: new URLSearchParams({ grant_type: "client_credentials", scope: "read", resource: `urn:${name}` }),
  });
  if (!reply.ok) throw new Error(`${name}: ${await reply.text()}`);
  tokens[name] = (await reply.json()).access_token;
}
console.log(JSON.stringify({ issuer, tokens }));
