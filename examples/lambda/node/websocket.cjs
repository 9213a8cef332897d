// A WebSocket $connect authorizer that wants a header and a query parameter. It answers through the context, as old functions do.
exports.handler = function (event, context) {
  if (event.headers.ChatKey !== "alice-secret") return context.fail("Unauthorized");

  const { room } = event.queryStringParameters;
  context.succeed({
    principalId: "alice",
    policyDocument: {
      Version: "2012-10-17",
      Statement: [{ Effect: room === "lobby" ? "Allow" : "Deny", Action: "execute-api:Invoke", Resource: event.methodArn }],
    },
    context: { room },
  });
};
