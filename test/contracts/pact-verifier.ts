// Runs Pact's own verifier, and prints the interactions that failed as its last line. It has a process to itself because it prints a page for each interaction.
import { Verifier } from "@pact-foundation/pact";
import { pactFile } from "../../src/cli/verify/pact.ts";

const [generation, apiUrl, statesUrl] = process.argv.slice(2);

const verifier = new Verifier({
  providerBaseUrl: apiUrl,
  pactUrls: [pactFile(generation)],
  logLevel: "error",
  followRedirects: false,
  timeout: 120_000,
  providerStatesSetupUrl: statesUrl,
});

const errors = await verifier.verifyProvider().then(
  () => [],
  (error) => JSON.parse(error.message).errors,
);
const names = errors.map(({ interaction }) => interaction.split(" - ").at(-1));
console.log(`\n${JSON.stringify(names.sort())}`);
