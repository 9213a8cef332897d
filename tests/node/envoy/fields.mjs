// Prints the wire shape of every field, enum value and method in our .proto files, each beside Envoy's of the same name.
import { ScalarType } from "@bufbuild/protobuf";
import { compile, compileEnvoy, here } from "./api.mjs";

// Our copies of these two declare bytes where Envoy declares strings.
const envoyNames = {
  "envoy.service.auth.v3.RequestHeader": "envoy.config.core.v3.HeaderValue",
  "envoy.service.auth.v3.RequestHeaderMap": "envoy.config.core.v3.HeaderMap",
};
// We keep these messages encoded, as bytes.
const encodedFields = [
  "envoy.service.auth.v3.AttributeContext.metadata_context",
  "envoy.service.auth.v3.AttributeContext.route_metadata_context",
  "envoy.service.auth.v3.AttributeContext.Request.time",
  "envoy.service.auth.v3.CheckResponse.dynamic_metadata",
];
const nameOf = (type) => envoyNames[type.typeName] ?? type.typeName;

// On the wire an enum is an int32, a string is bytes, and a map of strings is a list of messages with HeaderValue's key and value.
function typeOf(field) {
  if (field.mapKey === ScalarType.STRING && field.scalar === ScalarType.STRING) return "envoy.config.core.v3.HeaderValue";
  if (field.message) return encodedFields.includes(`${field.parent.typeName}.${field.name}`) ? "BYTES" : nameOf(field.message);
  if (field.enum) return "INT32";
  return field.scalar === ScalarType.STRING ? "BYTES" : ScalarType[field.scalar];
}

const countOf = (field) => (field.fieldKind === "list" || field.fieldKind === "map" ? "repeated" : "one");

function shapes(registry) {
  const found = {};
  for (const type of registry) {
    const add = (member, shape) => (found[`${nameOf(type)}.${member.name}`] = shape);
    type.fields?.forEach((field) => add(field, `${field.number} ${countOf(field)} ${typeOf(field)}`));
    type.values?.forEach((value) => add(value, `${value.number}`));
    type.methods?.forEach((method) => add(method, `${method.methodKind} ${method.input.typeName} ${method.output.typeName}`));
  }
  return found;
}

const envoy = shapes(compileEnvoy(["envoy/service/auth/v3"]));
const isFromEnvoy = (name) => !name.startsWith("google.protobuf.") && !name.startsWith("extauthz.");
const ours = Object.entries(shapes(compile(here("../../../protos")))).filter(([name]) => isFromEnvoy(name));
console.log(JSON.stringify(ours.map(([name, shape]) => ({ name, ours: shape, envoy: envoy[name] ?? null }))));
