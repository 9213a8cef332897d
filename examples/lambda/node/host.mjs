// Serves one Lambda handler over HTTP, so that extauthz can call it as a webhook.
//   node host.mjs FILE [EXPORT] [PORT]
// As in Lambda, the handler has its own process and gets one event at a time. If it crashes or outlasts
// AWS_LAMBDA_FUNCTION_TIMEOUT (seconds, default 60), that process is replaced. Answers and errors look like the Invoke API's.
import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { fileURLToPath, pathToFileURL } from "node:url";

const [file, name = "handler", port = "9000", role] = process.argv.slice(2);
const timeoutSeconds = Number(process.env.AWS_LAMBDA_FUNCTION_TIMEOUT || 60);

const failure = (errorType, errorMessage) => ({ isError: true, body: JSON.stringify({ errorType, errorMessage }) });

// The handler's process

async function runHandlerProcess() {
  process.on("disconnect", () => process.exit());
  const loaded = await import(pathToFileURL(file));
  const handler = loaded[name] ?? loaded.default?.[name];
  if (typeof handler !== "function") {
    console.error(`No function "${name}" is exported by ${file}.`);
    process.exit(2);
  }

  process.on("message", async (eventText) => process.send(await handleEvent(handler, eventText)));
  process.send({ isReady: true });
}

async function handleEvent(handler, eventText) {
  try {
    const answer = await callHandler(handler, JSON.parse(eventText));
    return { isError: false, body: JSON.stringify(answer ?? null) };
  } catch (error) {
    const message = error?.message ?? String(error);
    if (message !== "Unauthorized") console.error(error);
    return failure(error?.name ?? typeof error, message);
  }
}

// A handler may return a promise, call its callback, or call one of the context's older methods.
function callHandler(handler, event) {
  return new Promise((succeed, fail) => {
    const deadline = Date.now() + timeoutSeconds * 1000;
    const done = (error, answer) => (error ? fail(error) : succeed(answer));
    const context = { awsRequestId: randomUUID(), functionName: name, getRemainingTimeInMillis: () => deadline - Date.now() };
    const result = handler(event, { ...context, succeed, fail, done }, done);
    if (typeof result?.then === "function") result.then(succeed, fail);
  });
}

// The server's process

let child;

function startChild() {
  child = fork(fileURLToPath(import.meta.url), [file, name, port, "handler-process"]);
  child.on("error", (error) => console.error(error));
  return nextMessageFromChild();
}

// Always resolves: with a failure if the child exits or takes too long.
function nextMessageFromChild(timeoutMs) {
  const sender = child;
  return new Promise((resolve) => {
    const timer = timeoutMs ? setTimeout(onTimeout, timeoutMs) : undefined;
    sender.on("message", finish).on("exit", onExit);

    function finish(message) {
      clearTimeout(timer);
      sender.off("message", finish).off("exit", onExit);
      resolve(message);
    }
    function onExit() {
      finish(failure("Runtime.ExitError", "The handler's process exited"));
    }
    function onTimeout() {
      console.error(`The handler timed out after ${timeoutSeconds} s, and its process is replaced.`);
      sender.kill("SIGKILL");
      finish(failure("Sandbox.Timedout", `Task timed out after ${timeoutSeconds} seconds`));
    }
  });
}

async function invoke(eventText) {
  if (child.killed || !child.connected) {
    const started = await startChild();
    if (!started.isReady) return started;
  }

  child.send(eventText);
  return nextMessageFromChild(timeoutSeconds * 1000);
}

async function answer(eventText, response) {
  const callerHasLeft = response.destroyed;
  if (callerHasLeft) return;

  const { isError, body } = await invoke(eventText);
  if (isError) response.setHeader("x-amz-function-error", "Unhandled");
  response.setHeader("content-type", "application/json");

  // Makes extauthz queue further calls on its side, where it knows how much time each has left.
  response.setHeader("x-extauthz-max-concurrency", "1");
  response.end(body);
}

async function runServer() {
  if (!file || !(timeoutSeconds > 0)) {
    console.error("Usage: [AWS_LAMBDA_FUNCTION_TIMEOUT=SECONDS] node host.mjs FILE [EXPORT] [PORT]");
    process.exit(2);
  }

  process.on("exit", () => child.kill("SIGKILL"));
  process.on("SIGTERM", () => process.exit());
  const started = await startChild();
  if (!started.isReady) process.exit(2);

  let previousEvent = Promise.resolve();
  const server = createServer((request, response) => {
    const chunks = [];
    request.on("data", (chunk) => chunks.push(chunk));
    request.on("end", () => {
      previousEvent = previousEvent.then(() => answer(Buffer.concat(chunks).toString(), response));
    });
  });

  // Idle connections stay open, so that one is never closed just as extauthz reuses it.
  server.keepAliveTimeout = 0;
  server.listen(Number(port), "127.0.0.1", () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
}

await (role === "handler-process" ? runHandlerProcess() : runServer());
