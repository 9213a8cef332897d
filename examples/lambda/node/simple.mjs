// An HTTP API authorizer: payload 2.0, simple responses, async.
const users = new Map([
  ["alice-secret", { user: "alice", groups: ["staff", "editors"] }],
  ["bob-secret", { user: "bob", groups: [] }],
]);

export const handler = async (event) => {
  const context = users.get(event.headers.authorization);
  return context ? { isAuthorized: true, context } : { isAuthorized: false };
};
