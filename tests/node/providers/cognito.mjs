// Runs cognito-local on loopback, signs a user in to two app clients, prints the tokens, and keeps serving its keys.
// cognito-local keeps its data in the working folder, so start this in an empty one.
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const url = `http://127.0.0.1:${server.address().port}`;

// A pool of its own making would have an id with no region in it.
const UserPoolId = "eu-west-1_AbCdEf123";
mkdirSync(".cognito/db", { recursive: true });
writeFileSync(".cognito/config.json", JSON.stringify({ TokenConfig: { IssuerDomain: url } }));
writeFileSync(`.cognito/db/${UserPoolId}.json`, JSON.stringify({ Users: {}, Options: { Id: UserPoolId, UsernameAttributes: [] } }));

const require = createRequire(import.meta.resolve("cognito-local"));
const cognito = await require("./index.js").createDefaultServer(require("pino")({ level: "silent" }));
server.on("request", cognito.application);

async function call(action, input) {
  const reply = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/x-amz-json-1.1", "x-amz-target": `AWSCognitoIdentityProviderService.${action}` },
    body: JSON.stringify({ UserPoolId, ...input }),
  });
  const text = await reply.text();
  if (!reply.ok) throw new Error(`${action}: ${text}`);
  return text && JSON.parse(text);
}

const [Username, Password] = ["alice", "Passw0rd!"];
const UserAttributes = [{ Name: "email", Value: "alice@example.com" }];
const { User } = await call("AdminCreateUser", { Username, UserAttributes, MessageAction: "SUPPRESS" });
await call("AdminSetUserPassword", { Username, Password, Permanent: true });
await call("CreateGroup", { GroupName: "Premium" });
await call("AdminAddUserToGroup", { Username, GroupName: "Premium" });

async function signIn(ClientName) {
  const { ClientId } = (await call("CreateUserPoolClient", { ClientName })).UserPoolClient;
  const AuthParameters = { USERNAME: Username, PASSWORD: Password };
  const { AuthenticationResult } = await call("InitiateAuth", { ClientId, AuthFlow: "USER_PASSWORD_AUTH", AuthParameters });
  return { clientId: ClientId, access: AuthenticationResult.AccessToken, id: AuthenticationResult.IdToken };
}

const sub = User.Attributes.find(({ Name }) => Name === "sub").Value;
const [web, other] = [await signIn("web"), await signIn("other")];
console.log(JSON.stringify({ pool: UserPoolId, issuer: `${url}/${UserPoolId}`, sub, web, other }));
