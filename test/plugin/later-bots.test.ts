import { describe, expect, test } from "vitest";
import { eventually } from "../../harness/loopback.ts";
import { askerOfRun } from "../../src/plugin/asker.ts";
import { outbound } from "../../src/plugin/outbound/adapter.ts";
import {
  act,
  callAs,
  cfg,
  fake,
  freshForEachTest,
  mention,
  restartAs,
  said,
  sendAs,
  start,
  turnAbout,
  turns,
  WAIT,
} from "./running.ts";

freshForEachTest();

const resultOf = async (...call) => JSON.parse((await callAs(...call)).content[0].text);

describe("an avatar, which has no owner,", () => {
  async function startAvatar(settings = {}) {
    await restartAs({ generation: "later", features: { search: "on" } });
    fake.addGroup("team", { name: "Crew", members: ["ann", "bot_a"], unlisted: true, silent: true });
    fake.addThread("team____t1", { name: "Plans", silent: true });
    fake.post("ann", "group:team____t1", "an okapi", { silent: true });
    fake.makeAvatar();
    await start({ locale: "en", ...settings });
  }

  test("answers, and reads and searches for members alone", async () => {
    await startAvatar({ search: { backend: "auto" } });
    mention("ann", "group:team____t1", "hello");
    expect((await fake.waitForSent({ text: "done" }, WAIT)).target).toBe("group:team____t1");
    for (const uid of ["ann", "olga"]) {
      const results = [
        await resultOf(uid, `user:${uid}`, "dmwork_read", { target: "group:team____t1" }),
        await resultOf(uid, `user:${uid}`, "dmwork_read", { target: "Plans" }),
        await resultOf(uid, `user:${uid}`, "dmwork_search", { query: "okapi" }),
      ];
      expect(results.map((it) => JSON.stringify(it).includes("an okapi"))).toEqual(results.map(() => uid === "ann"));
    }
  });

  test("sends to a group by its name, and says why it cannot to a person", async () => {
    await startAvatar();
    expect(await act("send", { to: "Crew", message: "hi" })).toMatchObject({ ok: true });
    expect(JSON.stringify(await act("send", { to: "Ann Lee", message: "hi" }).catch(String))).toContain("avatar");
    expect(said().map(({ target }) => target)).toEqual(["group:team"]);
  });

  test("takes nobody without a uid for its owner", async () => {
    await startAvatar({ recall: { ownerAccess: "all" } });
    expect(JSON.stringify(await resultOf("", "user:", "dmwork_read", { target: "user:ann" }))).not.toContain(
      "Thursday",
    );
    expect(askerOfRun(cfg, { sessionKey: "agent:main:dmwork:default:direct:no one" }).kind).toBe("unknown");
    expect((await sendAs("", "user:", { to: "user:ann", message: "hi" }).catch(() => ({ ok: false }))).ok).toBe(false);
    expect(fake.sent).toEqual([]);
  });

  test.each([
    ["group:team", "agent:main:dmwork:group:team", [], []],
    ["user:bob", "agent:main:dmwork:default:direct:bob", ["telegram:7", "dmwork:*"], []],
    ["group:team", "agent:main:dmwork:group:team", ["telegram:7", "dmwork:olga"], ["user:olga"]],
  ])(
    "shows an approval's command in %s (%s) to none but OpenClaw's owners %j",
    async (to, sessionKey, ownerAllowFrom, shownIn) => {
      await startAvatar();
      const channelData = { execApproval: { approvalId: "a1", state: "pending", sessionKey } };
      const payload = outbound.normalizePayload({ payload: { text: "Run rm -r secrets?", channelData } });
      await outbound.sendPayload({ cfg: { ...cfg, commands: { ownerAllowFrom } }, to, text: "", payload });
      expect(fake.sent.filter(({ text }) => text.includes("secrets")).map(({ target }) => target)).toEqual(shownIn);
      expect(fake.sent.at(-1)).toMatchObject({ target: to, text: expect.stringContaining("needs approval") });
    },
  );
});

test("a change of the card switches counts from its event on", async () => {
  await restartAs({ generation: "later", features: { cards: true, cardsAllowed: "none" } });
  await start({});
  const presentation = { title: "Report", blocks: [{ type: "text", text: "Fine" }] };
  const send = () => sendAs("ann", "group:g1", { to: "group:g1", presentation });
  await send();
  fake.allowCards("all");
  await fake.waitForRequest("ackEvent", WAIT);
  await send();
  expect(fake.requestsTo("sendMessage").map(({ body }) => body.payload.type)).toEqual([1, 17]);
});

test("a change of the mention setting counts from its notice on, which starts no turn", async () => {
  await start({});
  fake.post("ann", "group:g1", "unheard");
  await eventually("the setting", () => fake.requestsTo("getMentionPreference")[0]?.status === 200, WAIT.timeoutMs);
  fake.setMentionPreference("g1", { noMention: true });
  fake.post("ann", "group:g1", "overheard");
  await turnAbout("overheard");
  expect(turns).toHaveLength(1);
  expect(JSON.stringify(turns)).not.toContain("mention_pref");
});

test("a group that the server does not list takes a send by its bare id, and an outsider learns nothing of it", async () => {
  await restartAs({ generation: "later" });
  const id = "0c5e3f1b7a2d4c689e0f1a2b3c4d5e6f";
  fake.addGroup(id, { members: ["ann", "bot_a"], unlisted: true, silent: true });
  await start({ confirmActions: false });
  const send = (uid, to) => sendAs(uid, `user:${uid}`, { to, message: uid });
  await send("ann", id);
  expect(await send("bob", id)).toEqual(await send("bob", "f".repeat(32)));
  expect(said().map(({ target, text }) => [target, text])).toEqual([[`group:${id}`, expect.stringContaining("ann")]]);
});

test.each([["listGroupMembers"], ["getGroup"], [["listGroupMembers", "getGroup"]]])(
  "while %j fails, an outsider cannot tell an unlisted group, a listed one and no group apart",
  async (failing) => {
    await restartAs({ generation: "later" });
    const [unlisted, listed, unknown] = Array.from("abc", (digit) => digit.repeat(32));
    fake.addGroup(unlisted, { members: ["ann", "bot_a"], unlisted: true, silent: true });
    fake.addGroup(listed, { members: ["ann", "bot_a"], silent: true });
    await start({});
    const read = (uid, target) => resultOf(uid, `user:${uid}`, "dmwork_read", { target });
    expect((await read("ann", unlisted.toUpperCase())).ok).toBe(true);
    fake.fault(failing, { kind: "html", status: 502 });
    const refusal = await read("bob", unknown);
    expect([refusal.ok, await read("bob", unlisted), await read("bob", listed)]).toEqual([false, refusal, refusal]);
    expect((await read("ann", unlisted)).code).toBe(failing === "getGroup" ? undefined : "unavailable");
  },
);

test("a person's bare uid reads her own DM while groups cannot be looked up", async () => {
  const uid = "d".repeat(32);
  fake.addPerson(uid);
  fake.addFriend(uid, "bot_a");
  await start({});
  fake.fault("getGroup", { kind: "html", status: 502 });
  expect((await resultOf(uid, `user:${uid}`, "dmwork_read", { target: uid })).ok).toBe(true);
});
