// Serves one Lambda handler over HTTP, so that extauthz can call it as a webhook.
//   node host.mjs FILE [EXPORT] [PORT]
// An answer and an error have the shapes that Lambda's Invoke API gives them.
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";

const [file, name = "handler", port = "9000"] = process.argv.slice(2);
const loaded = file ? await import(pathToFileURL(file)) : {};
const handler = loaded[name] ?? loaded.default?.[name];
if (typeof handler !== "function") {
  console.error(`No function "${name}" is exported by ${file}. Usage: node host.mjs FILE [EXPORT] [PORT]`);
  process.exit(2);
}

// A handler may return a promise, call its callback, or call one of the context's older methods.
function invoke(event) {
  return new Promise((succeed, fail) => {
    const deadline = Date.now() + 10_000;
    const done = (error, answer) => (error ? fail(error) : succeed(answer));
    const context = { awsRequestId: randomUUID(), functionName: name, getRemainingTimeInMillis: () => deadline - Date.now() };
    const result = handler(event, { ...context, succeed, fail, done }, done);
    if (typeof result?.then === "function") result.then(succeed, fail);
  });
}

const server = createServer(async (request, response) => {
  response.setHeader("content-type", "application/json");
  try {
    const event = JSON.parse(Buffer.concat(await request.toArray()));
    response.end(JSON.stringify((await invoke(event)) ?? null));
  } catch (error) {
    const errorMessage = error?.message ?? String(error);
    if (errorMessage !== "Unauthorized") console.error(error);
    response.setHeader("x-amz-function-error", "Unhandled");
    response.end(JSON.stringify({ errorType: error?.name ?? typeof error, errorMessage }));
  }
});

// Idle connections stay open, so that one is never closed just as extauthz reuses it.
server.keepAliveTimeout = 0;
server.listen(Number(port), "127.0.0.1", () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
