// A TOKEN authorizer for the kiosks in the branches. A real one would look the token up in a secret store.
const branches = new Map([["Bearer harbour-kiosk-secret", "harbour"]]);

export async function handler(event) {
  const branch = branches.get(event.authorizationToken);
  if (!branch) throw new Error("Unauthorized");

  return {
    principalId: `${branch}-kiosk`,
    policyDocument: {
      Version: "2012-10-17",
      Statement: [{ Effect: "Allow", Action: "execute-api:Invoke", Resource: event.methodArn }],
    },
    context: { branch },
  };
}
