// The function behind an HTTP API's route, for payload format 2.0.
export const handler = async (event) => ({
  statusCode: 200,
  headers: { "content-type": "application/json" },
  body: JSON.stringify({ order: event.pathParameters.id, user: event.requestContext.authorizer.jwt.claims.sub }),
});
