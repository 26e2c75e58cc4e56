import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import type { AuditRecord } from "../../src/access/audit.ts";
import type { Result } from "../../src/access/result.ts";
import { authorizeSend } from "../../src/access/send-policy.ts";
import { DmworkClient } from "../../src/client/client.ts";
import type { Message } from "../../src/client/message.ts";
import { parsePayload } from "../../src/client/payloads/payload.ts";
import { parseTarget } from "../../src/client/target.ts";
import { internalOver } from "../../src/recall/internal.ts";
import { readRecallOptions, type RecallOptions } from "../../src/recall/options.ts";
import { assemble } from "../../src/recall/parts.ts";
import { FakeDmwork, type FakeOptions } from "../../src/testing/index.ts";

export type Options = Partial<RecallOptions>;

export const ANN = { requester: "ann", origin: "user:ann" };
export const BOB = { requester: "bob", origin: "user:bob" };
export const OLGA = { requester: "olga", origin: "user:olga" };

/** g1 has olga (the bot's owner) and ann; g2 has bob too. */
export function sample(options: FakeOptions = {}) {
  return FakeDmwork.sample({ rateLimits: false, ...options });
}

export function clientOf(fake: FakeDmwork, options: object = {}) {
  const { apiUrl, botToken, fetch } = fake;
  return new DmworkClient({ apiUrl, botToken, fetch, retries: 0, ...options });
}

/** A recall that is closed with the test. */
export function open(fake: FakeDmwork, options: Options = {}) {
  const records: AuditRecord[] = [];
  const errors: unknown[] = [];
  const parts = assemble(
    readRecallOptions({
      client: clientOf(fake),
      ownerUid: "olga",
      preload: false,
      locale: "en",
      audit: (record) => records.push(record),
      onError: (error) => errors.push(error),
      ...options,
    }),
  );
  const recall = internalOver(parts);
  onTestFinished(() => recall.close());
  return { parts, recall, records, errors };
}

/** Asks whether the asker may have the bot send to a target. */
export function maySend({ parts: { calls, sources } }, asker, target) {
  return calls.run("send", asker, undefined, async (call) =>
    authorizeSend(sources.access, call, await sources.access.setTarget(call, target)),
  );
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "dmwork-recall-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function codeOf(result: Result<unknown, string>) {
  return result.ok ? "ok" : result.code;
}

export function dataOf<Data>(result: Result<Data, string>): Data {
  if (!result.ok) throw new Error(`Refused with ${result.code}: ${result.error}`);
  return result.data;
}

export function textsOf(result: Result<{ messages: { content: string }[] }, string>) {
  return dataOf(result).messages.map((message) => message.content);
}

/** A message as the socket would bring it. */
export function live(from_uid: string, target: string, payload: object): Message {
  const fields = { message_id: "1", message_seq: 0, timestamp: Math.floor(Date.now() / 1000) };
  return { ...fields, ...parseTarget(target), target, from_uid, payload: parsePayload(payload) };
}

/** Gives a function that moves the monotonic clock on, so that no test waits for a cache or a member list to age. */
export function controlClock() {
  const start = performance.now();
  let elapsed = 0;
  // Every reading is a little later than the last, however loaded the machine is.
  const spy = vi.spyOn(performance, "now").mockImplementation(() => start + (elapsed += 0.001));
  onTestFinished(() => spy.mockRestore());
  return (ms: number) => void (elapsed += ms);
}

export function revokeCommand(by: string, target: string, { message_id }: { message_id: string }) {
  return live(by, target, { type: 99, cmd: "messageRevoke", param: { message_id } });
}
