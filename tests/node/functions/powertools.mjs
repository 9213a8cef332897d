// Answers 200 with the event's authorizer if Powertools' schema accepts the event, and else 422 with its complaints.
import { APIGatewayProxyEventSchema, APIGatewayProxyEventV2Schema } from "@aws-lambda-powertools/parser/schemas";

export const handler = async (event) => {
  const schema = event.version === "2.0" ? APIGatewayProxyEventV2Schema : APIGatewayProxyEventSchema;
  const { success, data, error } = schema.safeParse(event);
  return { statusCode: success ? 200 : 422, body: JSON.stringify(success ? data.requestContext : error.issues) };
};
