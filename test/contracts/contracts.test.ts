import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { readOperations } from "../../scripts/spec.ts";
import { STATES } from "../../src/cli/verify-states/index.ts";
import { stringifyExact } from "../../src/cli/verify/exact-json.ts";
import { interactionsFor, readPact } from "../../src/cli/verify/pact.ts";
import { CONTRACTS } from "./consumer/index.ts";
import { record } from "./consumer/record.ts";

const interactions = interactionsFor("older");

const read = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "dmwork-contracts-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("contracts/ is what `npm run contracts` makes of the client's calls", { timeout: 180_000 }, async () => {
  const folder = newFolder();
  await promisify(execFile)(process.execPath, ["scripts/contracts.ts", folder]);
  expect(read("contracts")).toEqual({ ...read(folder), "README.md": expect.any(String) });
});

test("every operation of the spec has an interaction that succeeds", () => {
  const successes = [...readPact("current"), ...readPact("later")].filter(({ response }) => response.status < 400);
  expect(new Set(successes.map(({ comments }) => comments.operation))).toEqual(
    new Set(readOperations().map(({ operationId }) => operationId)),
  );
});

test("each contract is in the files once, under a name of its own", () => {
  const names = (list) => list.map(({ description }) => description).sort((a, b) => a.localeCompare(b));
  expect(names(interactions)).toEqual([...new Set(names(CONTRACTS))]);
  expect(interactions).toHaveLength(CONTRACTS.length);
});

test("every interaction but a redirect pins a body", () => {
  expect(interactions.filter(({ response }) => response.status !== 302 && !response.body)).toEqual([]);
});

test("an interaction takes only values that its states give", () => {
  for (const { description, providerStates, request, response } of interactions) {
    const used = stringifyExact([request.generators, response.generators]).match(/(?<=\$\{)\w+/g) ?? [];
    expect(providerStates.flatMap(({ name }) => STATES[name].gives), description).toEqual(expect.arrayContaining(used));
  }
});

test("every state is used, and is in the docs with its values", () => {
  const used = interactions.flatMap(({ providerStates }) => providerStates.map(({ name }) => name));
  expect(new Set(used)).toEqual(new Set(Object.keys(STATES)));
  const docs = readFileSync("contracts/README.md", "utf8");
  for (const [name, { gives, find, make }] of Object.entries(STATES)) {
    const alone = [find && "finds", make && "makes"].filter(Boolean).join(", ") || "no";
    expect(docs).toContain(`| ${name} | ${gives.map((value) => `\`${value}\``).join(", ")} | ${alone} |`);
  }
});

test.each([
  ["sends another body", "sendTyping", (client) => client.typing("group:other")],
  ["calls another route", "heartbeat", (client) => client.groups.list()],
  ["uploads other bytes", "uploadFile", (client) => client.files.uploadMultipart({ name: "verify.txt", data: new Blob(["x"], { type: "text/plain" }) })],
  ["gives another result", "getUser", async (client) => ({ ...(await client.users.get("ann")), name: "Bob" })],
])("a client that %s makes no contract", async (_fault, wanted, call) => {
  const folder = newFolder();
  const contract = CONTRACTS.find(({ operation }) => operation === wanted);
  await expect(record({ ...contract, call }, folder)).rejects.toThrow("does not keep the contract");
  expect(readdirSync(folder)).toEqual([]);
});
