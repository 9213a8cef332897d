// A REST API TOKEN authorizer, in CommonJS with a callback.
const users = new Map([
  ["Bearer alice-secret", { name: "alice", effect: "Allow" }],
  ["Bearer bob-secret", { name: "bob", effect: "Deny" }],
]);

exports.handler = function (event, context, callback) {
  const user = users.get(event.authorizationToken);
  if (!user) return callback("Unauthorized");

  const [api, stage] = event.methodArn.split("/");
  callback(null, {
    principalId: user.name,
    policyDocument: {
      Version: "2012-10-17",
      Statement: [{ Effect: user.effect, Action: "execute-api:Invoke", Resource: `${api}/${stage}/*` }],
    },
    context: { user: user.name },
  });
};
