// The routes of express-app.mjs, on Hono.
import { Hono } from "hono";
import { handle } from "hono/aws-lambda";
import { setCookie } from "hono/cookie";

const app = new Hono();

app.get("/items/:id", (context) => {
  const request = context.req;
  setCookie(context, "a", "1");
  setCookie(context, "b", "2");
  const [authorization, cookie] = [request.header("authorization"), request.header("cookie")];
  return context.json({ id: request.param("id"), q: request.query("q"), authorization, cookie });
});
app.post("/json", async (context) => context.json(await context.req.json(), 201));
app.post("/form", async (context) => context.json(await context.req.parseBody()));
app.post("/image", async (context) => context.body(await context.req.arrayBuffer(), 200, { "content-type": "image/png" }));

export const handler = handle(app);
