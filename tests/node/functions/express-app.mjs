// An ordinary Express app, which knows nothing of Lambda.
import express from "express";

export const app = express();

app.get("/items/:id", (request, response) => {
  response.cookie("a", "1").cookie("b", "2");
  response.json({ id: request.params.id, q: request.query.q, authorization: request.get("authorization"), cookie: request.get("cookie") });
});
app.post("/json", express.json(), (request, response) => response.status(201).json(request.body));
app.post("/form", express.urlencoded(), (request, response) => response.json(request.body));
app.post("/image", express.raw({ type: "image/png", limit: "5mb" }), (request, response) => response.type("png").send(request.body));

// Express 5's own 404 page needs a real socket, which serverless-express 4 does not give it.
app.use((_, response) => response.sendStatus(404));
