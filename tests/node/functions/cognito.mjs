// A TOKEN authorizer that verifies Cognito access tokens with aws-jwt-verify.
import { JwtVerifier } from "aws-jwt-verify";
import { validateCognitoJwtFields } from "aws-jwt-verify/cognito-verifier";

const { ISSUER: issuer, CLIENT_ID: clientId } = process.env;

// CognitoJwtVerifier is these two parts with the issuer fixed to AWS's host. It fetches keys only over https, so they are handed in.
const verifier = JwtVerifier.create({
  issuer,
  audience: null,
  customJwtCheck: ({ payload }) => validateCognitoJwtFields(payload, { tokenUse: "access", clientId }),
});
verifier.cacheJwks(await (await fetch(`${issuer}/.well-known/jwks.json`)).json());

export const handler = async (event) => {
  let claims;
  try {
    claims = verifier.verifySync(event.authorizationToken.replace(/^Bearer /, ""));
  } catch {
    throw new Error("Unauthorized");
  }

  return {
    principalId: claims.sub,
    policyDocument: { Version: "2012-10-17", Statement: [{ Effect: "Allow", Action: "execute-api:Invoke", Resource: event.methodArn }] },
    context: { user: claims.username },
  };
};
