// Reads a list of {identityPolicy | resourcePolicy, principal, resource, context} and prints iam-simulate's verdict on each.
import { json } from "node:stream/consumers";
import { runSimulation } from "@cloud-copilot/iam-simulate";

const verdicts = { Allowed: "Allow", ExplicitlyDenied: "Deny", ImplicitlyDenied: "NoMatch" };

async function simulate({ identityPolicy, resourcePolicy, principal, resource, context }) {
  const outcome = await runSimulation(
    {
      request: {
        principal,
        action: "execute-api:Invoke",
        resource: { resource, accountId: resource.split(":")[4] },
        contextVariables: context,
      },
      identityPolicies: identityPolicy ? [{ name: "identity", policy: identityPolicy }] : [],
      resourcePolicy: resourcePolicy ?? undefined,
      serviceControlPolicies: [],
      resourceControlPolicies: [],
    },
    {},
  );
  return verdicts[outcome.overallResult] ?? JSON.stringify(outcome);
}

const results = [];
for (const input of await json(process.stdin)) {
  results.push(await simulate(input));
}

console.log(JSON.stringify(results));
