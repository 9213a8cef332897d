// The public catalogue.
const titles = new Map([
  ["1", "Tide Tables"],
  ["2", "A Field Guide to Moss"],
]);

export async function handler(event) {
  const { id } = event.pathParameters;
  const headers = { "access-control-allow-origin": "https://library.example" };
  if (!titles.has(id)) return { statusCode: 404, headers, body: JSON.stringify({ error: "No such book" }) };

  return { statusCode: 200, headers, body: JSON.stringify({ id, title: titles.get(id) }) };
}
