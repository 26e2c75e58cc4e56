import { expect, test } from "vitest";
import { act, fake, freshForEachTest, mention, sendAs, said, start, WAIT } from "../running.ts";

freshForEachTest();

const quoteOf = async (to, { message_id }) => {
  await act("send", { to, message: "see this", replyTo: message_id });
  return fake.sent.at(-1).payload.reply?.payload.content;
};

test.each([true, false])(
  "a reply arrives once across a restart of the server, which had posted it: %s",
  async (after) => {
    await start({}, async (turn) => {
      if (turn.ctxPayload.message.rawBody.includes("first")) {
        fake.fault("sendMessage", { kind: "status", status: 502 }, { times: 1, after });
        fake.fault("syncMessages", { kind: "refuse", code: "send_failed" }, { times: 4 });
      }
      await turn.delivery.deliver({ text: `re ${turn.ctxPayload.message.rawBody.split(" ").at(-1)}` });
    });
    for (const text of ["first", "second"]) mention("ann", "group:g1", text);
    await fake.waitForSent({ text: "re second" }, WAIT);
    expect(said().map(({ text }) => text)).toEqual(["re first", "re second"]);
  },
);

test("the plugin's own phrases settle too", async () => {
  await start({ locale: "en" }, () => Promise.reject(new Error("the host broke")));
  fake.fault("sendMessage", { kind: "status", status: 502 }, { times: 1 });
  fake.post("ann", "user:bot_a", "hi");
  expect((await fake.waitForSent({}, WAIT)).text).toContain("Something went wrong");
});

test.each([
  [{ to: "group:g1", threadId: "storage" }, "group:g1____t7"],
  [{ to: "Architecture", threadId: " 发布 计划 " }, "group:g1____t8"],
  [{ to: "group:g1", threadId: "t9" }, "invalid_target"],
  [{ to: "group:g1____t9" }, "invalid_target"],
  [{ to: "group:g1____t9", message: undefined, media: "data:text/plain,hi" }, "invalid_target"],
  [{ to: "group:g1____Storage" }, "invalid_target"],
  [{ to: "group:g1", threadId: "没有的子区" }, "invalid_target"],
  [{ to: "group:g1", threadId: "Twins" }, "invalid_target"],
  [{ to: "group:HIDDEN" }, "group:hidden"],
])("a send to %j ends in %s", async (params, outcome) => {
  for (const [id, name] of [
    ["t8", "发布 计划"],
    ["t9", "Gone"],
    ["ta", "Twins"],
    ["tb", "twins"],
  ])
    fake.addThread(`g1____${id}`, { name });
  fake.deleteThread("g1____t9");
  fake.addGroup("hidden", { members: ["ann", "bot_a"], unlisted: true });
  // A send that cannot arrive is refused before anyone is asked.
  await start({ confirmActions: outcome === "invalid_target" });
  const result = await sendAs("ann", "user:ann", { message: "hi", ...params });
  expect(result.ok ? result.data.target.toLowerCase() : result.code).toBe(outcome);
  expect(fake.sent.map(({ target }) => target)).toEqual(result.ok ? [outcome] : []);
});

test("an outsider's send tells nothing of which groups, people and threads exist", async () => {
  await start({ groups: { g1: { enabled: false } } });
  const answers = async (...all) =>
    new Set(
      await Promise.all(
        all.map(async (params) => JSON.stringify(await sendAs("bob", "user:bob", { message: "hi", ...params }))),
      ),
    );
  expect((await answers({ to: "g1" }, { to: "g9" }, { to: "ann" }, { to: "Architecture" })).size).toBe(1);
  expect(
    (await answers({ to: "group:g1", threadId: "Storage" }, { to: "group:g1", threadId: "Other" }, { to: "group:g9" }))
      .size,
  ).toBe(1);
  expect(fake.sent).toEqual([]);
});

test.each([
  [{ groups: { g1: { enabled: false } } }, "disabled"],
  [{ groupPolicy: "allowlist", groups: { g2: {} } }, "disabled"],
  [{ recall: { enabled: false } }, "disabled"],
  [{ groups: { g1: { recall: { enabled: false } } } }, undefined],
])("with %j, a member's and the owner's send to g1 and its thread gives %s", async (settings, code) => {
  await start({ ...settings, confirmActions: false });
  for (const [person, to] of [
    ["ann", "group:g1"],
    ["olga", "group:g1____t7"],
  ]) {
    expect((await sendAs(person, `user:${person}`, { to, message: "hi" })).code).toBe(code);
  }
  expect(fake.sent).toHaveLength(code ? 0 : 2);
});

test("a send quotes no message that is revoked, cleared, for some members only or expiring", async () => {
  await start({});
  const [plain, revoked, restricted, expiring, cleared] = [
    fake.post("olga", "group:g2", "plain"),
    fake.post("olga", "group:g2", "revoked"),
    fake.post("olga", "group:g2", { type: 1, content: "restricted", visibles: ["ann", "bot_a"] }),
    fake.post("olga", "group:g2", "expiring", { expire: 3600 }),
    fake.post("olga", "group:g1", "cleared"),
  ];
  fake.recall(revoked);
  fake.clearHistory("g1");
  fake.post("ann", "user:bot_a", "heard all that?");
  await fake.waitForSent({ text: "done" }, WAIT);
  const quotes = [await quoteOf("group:g1", cleared)];
  for (const message of [plain, revoked, restricted, expiring]) quotes.push(await quoteOf("group:g2", message));
  expect(quotes).toEqual([undefined, "plain", undefined, undefined, undefined]);
});

test("under sinceJoin a send quotes nothing from before the newest member joined", async () => {
  await start({ groups: { g1: { recall: { sinceJoin: true } } } });
  const timestamp = new Date(Date.now() - 60_000);
  const [cut, open] = ["group:g1", "group:g2"].map((to) => fake.post("olga", to, "said earlier", { timestamp }));
  for (const group of ["g1", "g2"]) fake.addMember(group, "zed");
  const later = fake.post("olga", "group:g1", "said later");
  expect([await quoteOf("group:g1", cut), await quoteOf("group:g2", open), await quoteOf("group:g1", later)]).toEqual([
    undefined,
    "said earlier",
    "said later",
  ]);
});
