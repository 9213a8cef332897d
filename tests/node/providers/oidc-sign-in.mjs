// Runs oidc-provider on loopback for the portal, whose callback is the first argument. It prints its issuer, and keeps running.
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;

// The provider's own development pages take any login. Here the login is also the user's one group.
const provider = new Provider(issuer, {
  clients: [{
    client_id: "portal", client_secret: "sign-in-secret", redirect_uris: [process.argv[2]],
    token_endpoint_auth_method: "client_secret_post",
  }],
  jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
  cookies: { keys: ["for-this-test-only"] },
  pkce: { required: () => true },
  claims: { email: ["email"], groups: ["groups"] },
  findAccount: (_, id) => ({ accountId: id, claims: () => ({ sub: id, email: `${id}@example.com`, groups: [id] }) }),
});
server.on("request", provider.callback());
console.log(JSON.stringify({ issuer }));
