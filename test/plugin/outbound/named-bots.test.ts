import { expect, test } from "vitest";
import { DmworkClient } from "../../../src/index.ts";
import { act, fake, freshForEachTest, mention, sendAs, said, start, WAIT } from "../running.ts";

freshForEachTest();

function botOf(uid, owner) {
  const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.addBot(uid, { owner }) });
  return async () => (await client.events.list()).flatMap(({ message }) => message?.payload.content ?? []);
}

test.each(["orders go to @bob_bot", "@[bob_bot:x]", "`@bob_bot `", "```\n@bob_bot\n```", "＠[bob_bot:Ann]"])(
  "an answer with %j reaches no bot outside, in a DM, a group or a thread",
  async (text) => {
    const heard = botOf("bob_bot", "bob");
    await start({}, (turn) => turn.delivery.deliver({ text: `private note\n${text}` }));
    fake.post("ann", "user:bot_a", "what did I miss?");
    for (const place of ["group:g1", "group:g1____t7"]) mention("ann", place, "what did I miss?");
    for (const target of ["user:ann", "group:g1", "group:g1____t7"])
      expect((await fake.waitForSent({ target }, WAIT)).payload.mention).toEqual({});
    expect(await heard()).toEqual([]);
  },
);

test("a target's list mentions only members, by a list fetched for that send", async () => {
  const [outside, inside] = [botOf("bob_bot", "bob"), botOf("ann_bot", "ann")];
  fake.addMember("g1", "ann_bot");
  await start({});
  await sendAs("ann", "group:g1", { to: "group:g1@bob_bot,ann_bot,olga", message: "one" });
  fake.removeMember("g1", "ann_bot", { silent: true });
  await act("send", { to: "group:g1@ann_bot", message: "two @[ann_bot:x]" });
  expect(said().map(({ payload }) => payload.mention)).toEqual([{ uids: ["ann_bot", "olga"] }, {}]);
  expect([await outside(), await inside()]).toEqual([[], ["one"]]);
});

test("without a member list the text goes out, and mentions nobody", async () => {
  await start({});
  fake.fault("listGroupMembers", { kind: "html" });
  await act("send", { to: "group:g1@bob_bot", message: "hello @[olga:Olga]" });
  expect(fake.sent.map(({ text, payload }) => [text, payload.mention])).toEqual([["hello @Olga", {}]]);
});
