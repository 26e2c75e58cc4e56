// Runs Pact's own verifier, and prints the interactions that failed as its last line. It has a process to itself because it prints a page for each interaction.
import { Verifier } from "@pact-foundation/pact";
import { STATES } from "../../src/cli/verify-states/index.ts";
import { EXAMPLE_TOKEN, pactFile } from "../../src/cli/verify/pact.ts";

const [generation, apiUrl, botToken, statesUrl] = process.argv.slice(2);
let token = botToken;

const handler = (state, action) => async () => {
  const response = await fetch(statesUrl, { method: "POST", body: JSON.stringify({ state, action }) });
  const values = await response.json();
  token = action === "setup" ? (values.botToken ?? token) : botToken;
  return values;
};

const verifier = new Verifier({
  providerBaseUrl: apiUrl,
  pactUrls: [pactFile(generation)],
  logLevel: "error",
  followRedirects: false,
  timeout: 120_000,
  stateHandlers: Object.fromEntries(
    Object.keys(STATES).map((state) => [state, { setup: handler(state, "setup"), teardown: handler(state, "teardown") }]),
  ),
  requestFilter(request, _response, next) {
    if (request.headers.authorization === `Bearer ${EXAMPLE_TOKEN}`) request.headers.authorization = `Bearer ${token}`;
    next();
  },
});

const errors = await verifier.verifyProvider().then(
  () => [],
  (error) => JSON.parse(error.message).errors,
);
const names = errors.map(({ interaction }) => interaction.split(" - ").at(-1));
console.log(`\n${JSON.stringify(names.sort())}`);
