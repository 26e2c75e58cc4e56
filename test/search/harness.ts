import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { assert, vi } from "vitest";
import { clientOf, dataOf, open, sample, temporaryFolder } from "../recall/harness.ts";

export const DAY = 86_400;
/** Scans and checks get a share of the time limit, and must not run out of it on a loaded machine. */
const PATIENT = 100_000;
export const now = () => Math.floor(Date.now() / 1000);
export const eventually = (check) => vi.waitFor(check, { timeout: 50_000, interval: 20 });

/** `local` has finished its backfill; `scan` has no index and no help from the server. */
export const BACKENDS = ["local", "server", "scan"];

export function world(options = {}) {
  return sample({ features: { search: "on" }, ...options });
}

/** A recall with an index that fills in the background. */
export function indexing(fake, { search, timeoutMs = PATIENT, stateDir = temporaryFolder(), ...options } = {}) {
  const settings = {
    botId: "bot_a",
    preload: true,
    stateDir,
    search: { backend: "local", timeZone: "UTC", ...search },
  };
  return { ...open(fake, { ...settings, timeoutMs, ...options }), stateDir };
}

export function filled({ parts }) {
  return eventually(async () => assert.isTrue((await parts.search.admin.status()).complete));
}

export function embedded({ parts }) {
  return eventually(async () => {
    const { started, waiting } = (await parts.search.admin.status()).vectors;
    assert.deepEqual([started, waiting], [true, 0]);
  });
}

export async function start(backend, fake, { search, ...options } = {}) {
  if (backend === "local") {
    const opened = indexing(fake, { search, ...options });
    await filled(opened);
    return opened;
  }
  const settings = { backend: backend === "scan" ? "off" : backend, timeZone: "UTC", ...search };
  return open(fake, { botId: "bot_a", search: settings, timeoutMs: PATIENT, ...options });
}

/** Posts a message, and gives it as the socket would. */
export async function post(fake, from, target, content, options) {
  const { message_seq } = fake.post(from, target, content, options);
  const page = await clientOf(fake).historyPage(target, { after: message_seq - 1, limit: 1 });
  return page.messages[0];
}

export function postMany(fake, target, count, textOf, from = "ann") {
  const first = now() - count;
  for (let at = 0; at < count; at++) fake.post(from, target, textOf(at), { timestamp: first + at, silent: true });
}

export async function allPages(recall, request) {
  const pages = [];
  do pages.push(dataOf(await recall.search({ ...request, cursor: pages.at(-1)?.cursor })));
  while (pages.at(-1).hasMore);
  return pages;
}

/** A result without the random mark of its wrapper. */
export function comparable(result) {
  return result.ok ? { ...result.data, header: undefined, footer: undefined } : result;
}

/**
 * Every byte of the index's files. Reading them drops this process's locks on them, so it is for the end of a test,
 * or for one that no other process takes part in.
 */
export function bytesOnDisk(stateDir) {
  const folder = join(stateDir, "search");
  return Buffer.concat(readdirSync(folder).map((name) => readFileSync(join(folder, name))));
}

/** Those bytes as text, read in each way that the index writes it. */
export function textOnDisk(stateDir) {
  const bytes = bytesOnDisk(stateDir);
  return bytes.toString() + bytes.toString("utf16le") + bytes.toString("utf16le", 1);
}
