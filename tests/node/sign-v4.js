// Signs a list of requests with the signer of the AWS SDK for JavaScript, and prints each one's target and headers.
import { json } from "node:stream/consumers";
import { Sha256 } from "@aws-crypto/sha256-js";
import { SignatureV4 } from "@smithy/signature-v4";

async function sign(input) {
  const signer = new SignatureV4({
    service: input.Service,
    region: input.Region,
    sha256: Sha256,
    credentials: { accessKeyId: input.KeyId, secretAccessKey: input.Secret, sessionToken: input.Token ?? undefined },
  });
  const query = {};
  for (const [name, value] of input.Query) {
    query[name] = name in query ? [query[name], value].flat() : value;
  }

  const request = {
    method: input.Method,
    protocol: "https:",
    hostname: input.Host,
    path: input.Path,
    query,
    headers: { host: input.Host, ...input.Headers },
    body: input.Body ? Buffer.from(input.Body, "base64") : undefined,
  };
  const signingDate = new Date(Date.now() - input.AgeSeconds * 1000);
  const signed = input.Presigned
    ? await signer.presign(request, { signingDate, expiresIn: 300 })
    : await signer.sign(request, { signingDate });
  const pairs = Object.entries(signed.query).flatMap(([name, values]) =>
    [values].flat().map((value) => `${encodeURIComponent(name)}=${encodeURIComponent(value)}`),
  );
  return { target: signed.path + (pairs.length ? `?${pairs.join("&")}` : ""), headers: signed.headers };
}

console.log(JSON.stringify(await Promise.all((await json(process.stdin)).map(sign))));
