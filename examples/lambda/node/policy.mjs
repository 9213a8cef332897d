// An HTTP API authorizer: payload 1.0, an IAM policy, async with a thrown error.
const users = new Map([
  ["alice-secret", { name: "alice", methods: "*" }],
  ["bob-secret", { name: "bob", methods: "GET" }],
]);

export const handler = async (event) => {
  const user = users.get(event.headers.Authorization);
  if (!user) throw new Error("Unauthorized");

  // The policy is cached for the token, so it describes the whole API and not just this request.
  const [api, stage] = event.methodArn.split("/");
  return {
    principalId: user.name,
    policyDocument: {
      Version: "2012-10-17",
      Statement: [
        { Effect: "Allow", Action: "execute-api:Invoke", Resource: `${api}/${stage}/${user.methods}/*` },
        { Effect: "Deny", Action: "execute-api:Invoke", Resource: `${api}/${stage}/*/books/rare/*` },
      ],
    },
    context: { user: user.name },
  };
};
