// A member's loans. They are kept in memory, where a real function would use a database.
const loans = [];

function respond(statusCode, body) {
  return { statusCode, headers: { "access-control-allow-origin": "https://library.example" }, body: JSON.stringify(body) };
}

export async function handler(event) {
  const member = event.requestContext.authorizer.claims.sub;
  if (event.httpMethod === "GET") return respond(200, loans.filter((loan) => loan.member === member));

  const loan = { member, book: JSON.parse(event.body).book };
  loans.push(loan);
  return respond(201, loan);
}
