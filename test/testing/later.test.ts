import { expect, test } from "vitest";
import { start } from "./support.ts";

const later = () => start({ generation: "later", features: { search: "on", cards: true } });

test("one message has its edit, the edit's time and its reactions, and history has none of them", async () => {
  const { fake, client, call } = await later();
  const posted = fake.post("ann", "group:g1", "first", { timestamp: 1_700_000_000 });
  const shown = async () => (await call("getGroupMessage", { params: { group_no: "g1", ...posted } })).json;
  expect(Object.keys(await shown()).filter((key) => /extra|reactions/.test(key))).toEqual([]);
  fake.editMessage(posted, "second");
  for (const who of ["olga", "ann", "olga"]) fake.react(who, posted, "👍");
  const { message_extra, reactions } = await shown();
  expect(message_extra.content_edit.content).toBe("second");
  expect(message_extra.edited_at).toBeGreaterThan(posted.timestamp);
  expect(reactions).toMatchObject([
    { name: "Ann", emoji: "👍" },
    { name: "Olga", emoji: "👍" },
  ]);
  expect(JSON.stringify(await client.historyPage("group:g1"))).not.toMatch(/second|👍/);
});

test("only a later server names a bot's type, and tells of its templates", async () => {
  const { fake, client, call } = await later();
  const token = fake.addBot("app_x", { owner: "olga", token: "app_x" });
  expect((await call("register", { token, body: { agent_hosting: "self_hosted" } })).json.bot_type).toBe("app_bot");
  expect((await client.register()).bot_type).toBe("user_bot");
  expect((await client.cards.profile()).templating).toMatchObject({ supported: false });
  const current = await start();
  expect(await current.client.register()).not.toHaveProperty("bot_type");
  expect(await current.client.cards.profile()).not.toHaveProperty("templating");
  expect(() => current.fake.makeAvatar()).toThrow('generation: "later"');
});

test("an avatar has no owner, DMs with its space, and only the groups that others' lists leave out", async () => {
  const { fake, client } = await later();
  fake.addGroup("team", { members: ["ann", "bot_a"], unlisted: true });
  fake.makeAvatar();
  expect(await client.register()).toMatchObject({ bot_type: "avatar", owner_uid: "", owner_channel_id: "" });
  expect(await client.groups.list()).toMatchObject([{ group_no: "team" }]);
  expect((await client.groups.members("team")).at(-1)).not.toHaveProperty("owner_uid");
  await client.sendText("user:zed", "hello");
  await expect(client.historyPage("group:g1")).rejects.toMatchObject({ code: "not_group_member" });
  await expect(client.users.get("ann")).rejects.toMatchObject({ code: "avatar_unsupported", transient: false });
  await expect(client.threads.create("team", "A")).rejects.toMatchObject({ code: "avatar_unsupported" });
  expect(() => fake.addMember("g1", "bot_a")).toThrow("unlisted: true");
});

test("a change of the card switches is queued without its values", async () => {
  const { fake, client } = await later();
  fake.allowCards("display");
  expect(await client.events.list()).toMatchObject([
    { event_type: "bot_setting_updated", event_data: { scope: "bot_setting" } },
  ]);
  expect((await client.cards.profile()).config).toMatchObject({ display_enabled: true, interaction_enabled: false });
});

test("a card keeps its render profile", async () => {
  const { client } = await later();
  const fields = { render_profile: "octo-chat/v1" };
  const sent = await client.cards.send("group:g1", { body: [{ type: "TextBlock", text: "Hi" }] }, { fields });
  expect((await client.message("group:g1", sent.message_id)).payload).toMatchObject(fields);
});

test("the owner's change of the mention setting is posted in the bot's name, and the group's is not", async () => {
  const { fake, client } = await start();
  fake.setMentionPreference("g1", { noMention: true });
  fake.setMentionPreference("g1", { groupAllows: false });
  fake.setMentionPreference("g1", { noMention: false, silent: true });
  const { messages } = await client.historyPage("group:g1");
  expect(messages.filter(({ payload }) => payload.event)).toMatchObject([
    { from_uid: "bot_a", payload: { event: { type: "mention_pref_updated", group_no: "g1", no_mention: 1 } } },
  ]);
});
