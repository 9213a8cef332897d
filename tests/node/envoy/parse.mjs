// Reads {name: bootstrap} and prints {name: error or null}. An unknown field, type or enum name is an error.
import { json } from "node:stream/consumers";
import { fromJson } from "@bufbuild/protobuf";
import { compileEnvoy } from "./api.mjs";

const registry = compileEnvoy([
  "envoy/config/bootstrap/v3",
  "envoy/config/trace/v3/opentelemetry.proto",
  "envoy/extensions/access_loggers/filters/cel/v3",
  "envoy/extensions/access_loggers/stream/v3",
  "envoy/extensions/filters/http/ext_authz/v3",
  "envoy/extensions/filters/http/router/v3",
  "envoy/extensions/filters/listener/proxy_protocol/v3",
  "envoy/extensions/filters/network/http_connection_manager/v3",
  "envoy/extensions/http/early_header_mutation/header_mutation/v3",
  "envoy/extensions/resource_monitors/downstream_connections/v3",
  "envoy/extensions/resource_monitors/fixed_heap/v3",
  "envoy/extensions/transport_sockets/tls/v3",
  "envoy/extensions/upstreams/http/v3",
]);

// A custom tag's `value` is newer than these .proto files. The Envoy of the recording took it.
function withoutTagValues(key, value) {
  return key === "custom_tags" ? value.map(({ value: _, ...tag }) => tag) : value;
}

function errorIn(config) {
  try {
    const bootstrap = JSON.parse(JSON.stringify(config), withoutTagValues);
    fromJson(registry.getMessage("envoy.config.bootstrap.v3.Bootstrap"), bootstrap, { registry });
    return null;
  } catch (error) {
    return error.message;
  }
}

const configs = Object.entries(await json(process.stdin));
console.log(JSON.stringify(Object.fromEntries(configs.map(([name, config]) => [name, errorIn(config)]))));
