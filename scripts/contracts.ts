// Runs the client against Pact's mock server and writes contracts/. With a folder as its argument it writes there, for the drift test.
import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.env["PACT_DO_NOT_TRACK"] = "true";
const { CONTRACTS } = await import("../test/contracts/consumer/index.ts");
const { writeLiteralBodies } = await import("../test/contracts/consumer/literal-bodies.ts");
const { record } = await import("../test/contracts/consumer/record.ts");

const output = process.argv[2] ?? fileURLToPath(new URL("../contracts", import.meta.url));
// Pact merges into a file that exists, so it writes to an empty folder, which counts only once every contract has passed.
const folder = await mkdtemp(join(tmpdir(), "dmwork-contracts-"));
try {
  for (const contract of CONTRACTS) await record(contract, folder);
  await writeLiteralBodies(CONTRACTS, folder);
  await cp(folder, output, { recursive: true });
} finally {
  await rm(folder, { recursive: true, force: true });
}
