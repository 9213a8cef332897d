// Reads Kubernetes objects and prints the faults of each, by the schemas of kubernetes-models and its companions.
import { json } from "node:stream/consumers";

function packageOf(apiVersion) {
  if (apiVersion.includes(".istio.io/")) return "@kubernetes-models/istio";
  return apiVersion.startsWith("gateway.networking.") ? "@kubernetes-models/gateway-api" : "kubernetes-models";
}

// The schemas let unknown fields pass, while a cluster refuses them. So note which fields a validator looks at.
function watched(value, path, seen) {
  if (value === null || typeof value !== "object") return value;
  return new Proxy(value, {
    get(target, key) {
      if (typeof key !== "string" || key === "constructor") return target[key];
      if (!seen.has(path)) seen.set(path, { target, keys: new Set() });
      seen.get(path).keys.add(key);
      return watched(target[key], `${path}/${key}`, seen);
    },
  });
}

async function faultsIn(object) {
  const { apiVersion, kind } = object;
  const models = await import(`${packageOf(apiVersion)}/${apiVersion}/${kind}`).catch(() => null);
  if (!models) return ["no schema"];

  const seen = new Map();
  try {
    watched(Object.assign(new models[kind](), object), "", seen).validate();
  } catch (error) {
    return [error.message];
  }
  return [...seen].flatMap(([path, { target, keys }]) =>
    Object.keys(target).filter((key) => !keys.has(key)).map((key) => `unknown field ${path}/${key}`),
  );
}

const faults = [];
for (const object of await json(process.stdin)) {
  faults.push(...(await faultsIn(object)).map((fault) => `${object.kind}: ${fault}`));
}
console.log(JSON.stringify(faults));
