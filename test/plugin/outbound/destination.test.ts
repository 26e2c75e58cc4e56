import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { isId } from "../../../src/client/target.ts";
import { withBot } from "../../../src/plugin/bot.ts";
import { readAddress } from "../../../src/plugin/outbound/address.ts";
import { everyName, resolveDestination, withThread } from "../../../src/plugin/outbound/destination.ts";
import { FakeDmwork } from "../../../src/testing/index.ts";

const SPACE = "3b2bc99c65eb4e8ebd5adc9bd1241401";
const fake = FakeDmwork.sample();
const stateDir = mkdtempSync(join(tmpdir(), "dmwork-state-"));

// Each call makes a new bot, so its group list has not loaded yet.
const resolve = (text, threadId) =>
  withBot(
    { channels: { dmwork: { apiUrl: fake.apiUrl, botToken: fake.botToken, search: { backend: "off" } } } },
    undefined,
    async (bot) => withThread(bot, await resolveDestination(bot, text, threadId, everyName(bot))),
  );

beforeAll(async () => {
  vi.stubEnv("OPENCLAW_STATE_DIR", stateDir);
  for (const [id, name] of [
    ["trap", "ann"],
    ["twin1", "Twins"],
    ["twin2", "twins"],
    ["cn", "架构 群"],
  ])
    fake.addGroup(id, { name, members: ["bob", "bot_a"] });
  await fake.listen();
});

afterAll(async () => {
  await fake.close();
  rmSync(stateDir, { recursive: true });
});

test.each([
  ["dmwork:ann", undefined, "ann 1"],
  ["dmwork:user:ann", undefined, "ann 1"],
  ["user:ANN", undefined, "ann 1"],
  ["dmwork:g1", undefined, "g1 2"],
  ["ＧＲＯＵＰ：Ｇ１", undefined, "g1 2"],
  ["octo:group:g1", undefined, "g1 2"],
  ["g1____t7", undefined, "g1____t7 5"],
  ["channel:g1", "t7", "g1____t7 5"],
  ["group:g1", "group:g1____t7", "g1____t7 5"],
  ["group:g2", "g1____t7", "g2 2"],
  ["user:ann", "t7", "ann 1"],
  ["architecture", undefined, "g1 2"],
  ["#架构 群", undefined, "cn 2"],
  ["@Bob", undefined, "bob 1"],
])("%s with threadId %s is %s", async (text, threadId, expected) => {
  const { channel } = await resolve(text, threadId);
  expect(`${channel.channel_id} ${channel.channel_type}`).toBe(expected);
});

test.each([`s${SPACE}_ann`, `dmwork:${SPACE}:ann`, `dmwork:${SPACE}:s${SPACE}_ann`])(
  "%s keeps its space",
  async (text) => {
    expect(await resolve(text)).toMatchObject({ channel: { channel_id: "ann", channel_type: 1 }, spaceId: SPACE });
  },
);

test("a group named after a person does not get that person's messages", async () => {
  expect((await resolve("ann")).channel).toEqual({ channel_id: "ann", channel_type: 1 });
});

test("a name that fits several, or none, says what to write", async () => {
  await expect(resolve("Twins")).rejects.toThrow(/Several conversations.*group:<group id>/);
  await expect(resolve("no such room")).rejects.toThrow(/was not found/);
});

test("a group list that fails does not turn a group into a DM", async () => {
  const fault = fake.fault("listGroups", { kind: "html" });
  await expect(resolve("dmwork:g1")).rejects.toThrow(/apiUrl/);
  fault.clear();
});

test("any text reads as plain ids, or as a name", () => {
  const piece = fc.oneof(
    fc.constantFrom("dmwork:", "group:", "user:", "@", ",", "____", ":", "g1", "../"),
    fc.string({ unit: "binary" }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
      const { spelling, mentions } = readAddress(pieces.join(""));
      expect(spelling?.id ?? "none").toMatch(/^\w[\w.-]*$/);
      expect(mentions.every(isId)).toBe(true);
    }),
    { numRuns: 1000 },
  );
});
