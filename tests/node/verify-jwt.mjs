// Verifies a token with jose against published keys. Reads {token, keys, issuer, audience}, and prints the claims or {error}.
import { json } from "node:stream/consumers";
import { createRemoteJWKSet, errors, jwtVerify } from "jose";

const { token, keys, issuer, audience } = await json(process.stdin);
try {
  const { payload } = await jwtVerify(token, createRemoteJWKSet(new URL(keys)), { issuer, audience });
  console.log(JSON.stringify(payload));
} catch (error) {
  if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
  console.log(JSON.stringify({ error: error.code }));
}
