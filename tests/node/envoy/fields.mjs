// Prints the wire shape of every field, enum value and method in our .proto files, each beside Envoy's of the same name.
import { ScalarType } from "@bufbuild/protobuf";
import { compile, compileEnvoy, here } from "./api.mjs";

// An enum travels as an int32.
const typeOf = (field) => field.message?.typeName ?? (field.enum ? "INT32" : ScalarType[field.scalar]);
const countOf = (field) => ({ list: "repeated", map: `map by ${ScalarType[field.mapKey]}` })[field.fieldKind] ?? "one";

function shapes(registry) {
  const found = {};
  for (const type of registry) {
    const add = (member, shape) => (found[`${type.typeName}.${member.name}`] = shape);
    type.fields?.forEach((field) => add(field, `${field.number} ${countOf(field)} ${typeOf(field)}`));
    type.values?.forEach((value) => add(value, `${value.number}`));
    type.methods?.forEach((method) => add(method, `${method.methodKind} ${method.input.typeName} ${method.output.typeName}`));
  }
  return found;
}

const envoy = shapes(compileEnvoy(["envoy/service/auth/v3"]));
const ours = Object.entries(shapes(compile(here("../../../protos")))).filter(([name]) => !name.startsWith("google.protobuf."));
console.log(JSON.stringify(ours.map(([name, shape]) => ({ name, ours: shape, envoy: envoy[name] ?? null }))));
