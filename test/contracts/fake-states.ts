import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { cardOf } from "../../src/cli/verify-states/cards.ts";
import type { StateName } from "../../src/cli/verify-states/index.ts";
import { DmworkClient } from "../../src/index.ts";
import type { FakeDmwork } from "../../src/testing/index.ts";

const TIGHT = { perSecond: 0.01, burst: 1 };

/** Every provider state, on a fake with the sample data. Each is made afresh, so that no example can pass by chance. */
export function fakeStates(fake: FakeDmwork) {
  let count = 0;
  const nextId = () => String(3_000_000_000_000_000_001n + BigInt(count++));
  const clientOf = (botToken = fake.botToken) => new DmworkClient({ apiUrl: fake.apiUrl, botToken });
  const nothing = () => ({});
  const feature = (features) => () => fake.setFeatures(features);
  const newBot = () => {
    const uid = `bot_${nextId()}`;
    return { uid, botToken: fake.addBot(uid, { owner: "olga", friends: ["ann"] }) };
  };
  const group = ({ admin = true } = {}) => {
    const groupNo = `g${nextId()}`;
    fake.addGroup(groupNo, { name: `Team ${count}`, members: ["olga", "bot_a"], botAdmins: admin ? ["bot_a"] : [] });
    return { groupNo, groupName: `Team ${count}`, memberUid: "bob" };
  };
  const thread = (by = "bot_a") => {
    const [{ groupNo }, shortId] = [group(), nextId()];
    fake.addThread(`${groupNo}____${shortId}`, { by });
    return { groupNo, shortId, target: `group:${groupNo}____${shortId}` };
  };
  const inGroup = () => {
    const { groupNo } = group();
    return { groupNo, target: `group:${groupNo}` };
  };
  const posted = (senderUid, content) => () => {
    const { groupNo, target } = inGroup();
    return { groupNo, senderUid, messageId: fake.post(senderUid, target, content).message_id };
  };
  const changed = (change) => () => {
    const values = group();
    change(values.groupNo);
    return values;
  };
  const webhook = (place, { called = false } = {}) => async () => {
    const values = place();
    const { webhook_id } = await clientOf().webhooks.create(values.target);
    if (called) await clientOf().webhooks.test(values.target, webhook_id);
    return { ...values, webhookId: webhook_id };
  };
  const queue = async (length) => {
    const { uid, botToken } = newBot();
    for (let at = 0; at < length; at++) fake.post("ann", `user:${uid}`, "hello");
    const client = clientOf(botToken);
    return { botToken, client, events: await client.events.list() };
  };
  const throttled = (scope) => async () => {
    const { botToken } = newBot();
    fake.setRateLimits({ [scope]: TIGHT });
    await clientOf(botToken).raw.POST("/v1/bot/messages/_search_global_messages", { body: { keyword: "x" } });
    return { botToken };
  };

  const queuedEvent = (type, data) => async () => {
    const { uid, botToken } = newBot();
    fake.queueEvent(type, data, uid);
    const [{ event_id }] = await clientOf(botToken).events.list();
    return { botToken, cursor: event_id - 1, eventId: event_id };
  };

  const setUp: Record<StateName, () => unknown> = {
    "the current generation": nothing,
    "a bot whose socket may be kicked": newBot,
    "a bot whose commands may be replaced": newBot,
    "a friend who may be written to": () => ({ peerUid: "bob", spaceId: fake.spaceId }),
    "a bot over its rate limit": throttled("bot"),
    "a bot over its search limit": throttled("search"),
    "cards are on": feature({ cards: true }),
    "cards are off": feature({ cards: false }),
    "storage presigns uploads": nothing,
    "storage is Tencent COS": feature({ cos: true }),
    "storage is not Tencent COS": feature({ cos: false }),
    "a bot with a persona"() {
      const bot = newBot();
      fake.grantPersona("olga", { bot: bot.uid });
      return bot;
    },
    "a bot with no persona": newBot,
    "a secret of the bot's owner"() {
      const secretName = `key${nextId()}`;
      fake.addSecret("olga", secretName, "open sesame");
      return { secretName, secretValue: "open sesame" };
    },
    "two secrets with like names"() {
      const secretName = `key${nextId()}`;
      for (const ending of ["one", "two"]) fake.addSecret("olga", `${secretName} ${ending}`, ending);
      return { secretName };
    },
    "a friend": () => ({ peerUid: "bob" }),
    "a person to make a group with": () => ({ peerUid: "olga" }),
    "a bot in a space": nothing,
    "a bot in no group": newBot,
    "a group": group,
    "a group to write in": group,
    "a group whose GROUP.md was just written": () => ({
      ...changed((groupNo) => fake.setMd(groupNo, "# Rules"))(),
      content: "# Rules",
      version: 1,
    }),
    "a group of two, and a person outside it": group,
    "a group of two, and a third just added": changed((groupNo) => fake.addMember(groupNo, "bob")),
    "a group of two, and a third just removed": changed((groupNo) => {
      fake.addMember(groupNo, "bob");
      fake.removeMember(groupNo, "bob");
    }),
    "a group where the bot is not an admin": () => group({ admin: false }),
    "a group that the bot was removed from": changed((groupNo) => fake.removeMember(groupNo, "bot_a")),
    "a disbanded group": changed((groupNo) => fake.disband(groupNo)),
    "a thread": thread,
    "a thread to write in": thread,
    "a thread that the bot may delete": thread,
    async "a person's thread that the bot has joined"() {
      const values = thread("olga");
      await clientOf().threads.join(values.groupNo, values.shortId);
      return values;
    },
    "a group with three messages"() {
      const { groupNo, target } = inGroup();
      const [first, second, third] = ["a", "b", "c"].map((word) => fake.post("olga", target, word));
      const sequences = { firstSeq: first.message_seq, secondSeq: second.message_seq, thirdSeq: third.message_seq };
      return { groupNo, firstId: first.message_id, ...sequences };
    },
    "a thread of five messages"() {
      const values = thread();
      const messages = ["a", "b", "c", "d", "e"].map((word) => fake.post("olga", values.target, word));
      return { ...values, messageId: messages[4].message_id };
    },
    "a message from the bot": posted("bot_a", "hello"),
    "a card that the bot has edited"() {
      const values = posted("bot_a", { type: 17, card: {} })();
      fake.editMessage(values.messageId);
      return values;
    },
    async "a card whose last frame has card_seq 2"() {
      const { groupNo, target } = inGroup();
      const { message_id } = await clientOf().send(target, cardOf("first"));
      await clientOf().edit(target, message_id, { ...cardOf("second"), card_seq: 2 });
      return { groupNo, messageId: message_id };
    },
    async "a queued press"() {
      const { botToken } = newBot();
      const client = clientOf(botToken);
      const sent = await client.cards.send("user:ann", { actions: [{ type: "Action.Submit", id: "go" }] });
      fake.press("ann", sent, "go");
      const [{ event_id }] = await client.events.list();
      return { botToken, cursor: event_id - 1, eventId: event_id, messageId: sent.message_id };
    },
    async "a queued message"() {
      const { botToken, events } = await queue(1);
      const [{ event_id, message }] = events;
      return { botToken, cursor: event_id - 1, eventId: event_id, messageId: message.message_id };
    },
    async "four queued events, the third acknowledged"() {
      const { botToken, client, events } = await queue(4);
      const [cursor, eventId, third, lastEventId] = events.map(({ event_id }) => event_id);
      await client.events.ack(third);
      return { botToken, cursor, eventId, lastEventId };
    },
    "search is on": feature({ search: "on" }),
    "search is off": feature({ search: "disabled" }),
    "the search index is down": feature({ search: "down" }),
    "an indexed message": posted("olga", "hello"),
    "an indexed file": posted("olga", { type: 8, url: "file/preview/a.pdf", name: "a.pdf", size: 1 }),
    "an indexed image": posted("olga", { type: 2, url: "file/preview/a.png", width: 1, height: 1 }),
    "one indexed message says quokka": posted("olga", "I saw a quokka today"),
    "voice context is on": feature({ speech: true }),
    "a voice context that may be replaced": nothing,
    async "a voice context that was just written"() {
      await clientOf().voice.writeContext("Pip");
      return { content: "Pip" };
    },
    "a speech service": feature({ speech: true }),
    "a group with room for a webhook": inGroup,
    "a group with a webhook": webhook(inGroup),
    "a group with a webhook that was called": webhook(inGroup, { called: true }),
    "a thread with room for a webhook": thread,
    "a thread with a webhook": webhook(thread),
    "a thread with a webhook that was called": webhook(thread, { called: true }),
    "a shown message in a group": posted("olga", "hello"),
    "a shown message in a thread"() {
      const values = thread();
      return { ...values, messageId: fake.post("olga", values.target, "hello").message_id };
    },
    "a shown message in a DM": () => ({ peerUid: "bob", messageId: fake.post("bob", "user:bob", "hello").message_id }),
    "a shown message that was edited"() {
      const values = posted("olga", "hello")();
      fake.editMessage(values.messageId, "hello again");
      return values;
    },
    "a revoked message"() {
      const values = posted("olga", "hello")();
      fake.recall(values.messageId);
      return values;
    },
    "a space with the bot, its owner and a friend": () => ({ spaceId: fake.spaceId, peerUid: "bob" }),
    "a space whose members come in pages": () => ({ spaceId: fake.spaceId }),
    "a bot with a grant from its owner"() {
      const bot = newBot();
      fake.grantPersona("olga", { bot: bot.uid });
      return { ...bot, spaceId: fake.spaceId };
    },
    "a bot with switches for its cards": newBot,
    "a bot whose uploads are checked by extension": newBot,
    "a bot over its overall limit": throttled("botOverall"),
    "a queued mention in a document": queuedEvent("doc_comment_mention", { doc_id: "d1", comment_id: "c1", from_uid: "ann", text: "Look" }),
    "a queued task": queuedEvent("bot_task", { source: "ci", task_type: "review", prompt: "Look", context: {} }),
  };

  fake.setRateLimits(false);
  return async ({ state, action }) => (action === "setup" ? ((await setUp[state]()) ?? {}) : fake.setRateLimits(false));
}

/** A state-change endpoint for one test. A handler that gives a `Response` chooses the whole answer. */
export async function serveStates(handle) {
  const requests = [];
  const server = createServer((incoming, outgoing) => {
    void (async () => {
      const body = await text(incoming);
      requests.push({ headers: incoming.headers, body: JSON.parse(body) });
      const result = await handle(JSON.parse(body));
      const response = result instanceof Response ? result : Response.json(result ?? {});
      outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(await response.text());
    })();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return { url: `http://127.0.0.1:${server.address().port}/states`, requests };
}
