import { describe, expect, onTestFinished, test, vi } from "vitest";
import { MAX_LOOKUPS } from "../../src/access/message-lookup.ts";
import { parseTarget } from "../../src/client/target.ts";
import { ANN, codeOf, controlClock, dataOf, live, open, sample, temporaryFolder, textsOf } from "../recall/harness.ts";
import { eventually, now, post, start, textOnDisk } from "../search/harness.ts";

const HOUR_AGO = { timestamp: now() - 3600 };
const { signal } = new AbortController();
const lookups = (fake) =>
  fake.requests.filter(({ operation }) => /^get\w+Message$/.test(operation ?? "") || !operation);
const replyTo = ({ message_id, message_seq }, content = "as I said") => ({
  type: 1,
  content,
  reply: { message_id, message_seq },
});

/** Ann has written a secret, and revoked it while the bot was not listening. */
async function unheard({ target = "group:g1", generation = "later", options = HOUR_AGO, extra = {} } = {}) {
  const fake = sample({ generation });
  const secret = await post(fake, "ann", target, { type: 1, content: "the secret", ...extra }, options);
  fake.recall(secret, { silent: true });
  const opened = open(fake, { botId: "bot_a", stateDir: temporaryFolder() });
  const read = (args = {}) => opened.recall.read({ ...ANN, target, ...args });
  const isStored = (message = secret) => opened.parts.sources.access.revoked.has(message);
  return { ...opened, fake, secret, read, isStored, readSecret: () => read({ seq: secret.message_seq }) };
}

describe("a read by seq", () => {
  test.each(["group:g1", "group:g1____t7", "user:ann"])(
    "in %s finds out, and other reads then drop it too",
    async (target) => {
      const { read, readSecret, secret, isStored } = await unheard({ target });
      expect([await readSecret(), isStored()]).toEqual([await read({ seq: 999 }), true]);
      expect(textsOf(await read())).not.toContain("the secret");
      expect(codeOf(await read({ seq: secret.message_seq - 1 }))).toBe("ok");
    },
  );

  test("what it learns outlives a restart, and leaves the index", async () => {
    const { fake, secret } = await unheard();
    const { recall, parts, stateDir } = await start("local", fake);
    const search = async (asked) => textsOf(await asked.search({ ...ANN, query: "secret" }));
    expect((await parts.search.admin.status()).messages).toBe(8);
    await recall.read({ ...ANN, target: "group:g1", seq: secret.message_seq });
    expect(await search(recall)).toEqual([]);
    await parts.close();
    fake.fault("getGroupMessage", { kind: "reset" });
    expect(textsOf(await open(fake, { stateDir }).recall.read({ ...ANN, target: "group:g1" }))).not.toContain(
      "the secret",
    );
    await start("local", fake, { stateDir });
    await eventually(() => expect(textOnDisk(stateDir)).not.toContain("the secret"));
  });

  test.each([
    { kind: "status", status: 502 },
    { kind: "refuse", code: "query_failed" },
    { kind: "reset" },
    { kind: "html", status: 200 },
  ])("is refused after $kind, and nothing is stored", async (fault) => {
    const { fake, read, isStored, errors } = await unheard();
    const kept = await post(fake, "ann", "group:g1", "still here", HOUR_AGO);
    fake.fault("getGroupMessage", fault, { times: 1 });
    expect(codeOf(await read({ seq: kept.message_seq }))).toBe("unavailable");
    expect([isStored(kept), errors.length]).toEqual([false, 1]);
    expect(textsOf(await read({ seq: kept.message_seq }))).toEqual(["still here"]);
  });

  test("a server without the route is asked once, and again after half an hour", async () => {
    const pass = controlClock();
    const { fake, readSecret, errors } = await unheard({ generation: "current" });
    expect((await Promise.all([readSecret(), readSecret()])).map(codeOf)).toEqual(["ok", "ok"]);
    await readSecret();
    expect([lookups(fake).length, errors]).toEqual([1, []]);
    pass(31 * 60_000);
    await readSecret();
    expect(lookups(fake)).toHaveLength(2);
  });

  test.each(['{"msg":"no route"}', "<html>Not Found</html>"])(
    "a proxy's 404 of %s is a missing route",
    async (body) => {
      const { fake, readSecret, isStored } = await unheard();
      fake.fault("getGroupMessage", { kind: "status", status: 404, body });
      expect([codeOf(await readSecret()), isStored()]).toEqual(["ok", false]);
    },
  );

  test("someone who may not read the group causes no look-up", async () => {
    const { fake, read, secret } = await unheard();
    expect(codeOf(await read({ requester: "bob", origin: "user:bob", seq: secret.message_seq }))).toBe("not_member");
    expect(lookups(fake)).toEqual([]);
  });
});

describe('a doubtful "not found" stores nothing:', () => {
  const hide = (fake, when) =>
    fake.fault(
      "getGroupMessage",
      { kind: "refuse", code: "message.not_found" },
      { when: ({ params }) => when(BigInt(params.message_id)) },
    );

  test("a message for others than the bot is not asked about", async () => {
    const { fake, read } = await unheard();
    const { message_seq } = fake.post("olga", "group:g1", { type: 1, content: "for Ann", visibles: ["ann"] }, HOUR_AGO);
    expect([textsOf(await read({ seq: message_seq })), lookups(fake)]).toEqual([["for Ann"], []]);
  });

  test.each([
    ["the bot is blacklisted", HOUR_AGO, (fake) => fake.blacklist("g1", "bot_a")],
    ["the bot's view begins after the message", HOUR_AGO, (fake, id) => hide(fake, (asked) => asked <= id)],
    ["the server's database is behind", {}, (fake, id) => hide(fake, (asked) => asked >= id)],
  ])("%s", async (_cause, options, cause) => {
    const { fake, read, isStored } = await unheard();
    const kept = await post(fake, "ann", "group:g1", "still here", options);
    fake.post("olga", "group:g1", "and more", options);
    cause(fake, BigInt(kept.message_id));
    expect([codeOf(await read({ seq: kept.message_seq })), isStored(kept)]).toEqual(["unavailable", false]);
    fake.clearFaults();
    fake.blacklist("g1", "bot_a", false);
    expect(textsOf(await read({ seq: kept.message_seq }))).toEqual(["still here"]);
  });

  test("a fresh message is stored only once a later one is found", async () => {
    const { fake, read, readSecret, isStored } = await unheard({ options: {} });
    expect([codeOf(await readSecret()), isStored()]).toEqual(["unavailable", false]);
    fake.post("olga", "group:g1", "and more");
    expect(textsOf(await read())).not.toContain("the secret");
    expect(isStored()).toBe(true);
  });
});

describe("quotes", () => {
  test("a read shows neither the quote nor the message that it quotes", async () => {
    const { fake, read, secret } = await unheard();
    fake.post("olga", "group:g1", replyTo(secret));
    const data = dataOf(await read());
    expect(data.messages.at(-1).replyTo).toEqual({ unavailable: true });
    expect(JSON.stringify(data)).not.toContain("secret");
    expect(data).toMatchObject({ hasMore: false, count: data.messages.length });
  });

  test("nor does a search", async () => {
    const { fake, secret } = await unheard();
    fake.post("olga", "group:g1", replyTo(secret, "what secret?"));
    const { messages } = dataOf(await (await start("local", fake)).recall.search({ ...ANN, query: "secret" }));
    expect(messages).toMatchObject([{ content: "what secret?", replyTo: { unavailable: true } }]);
  });

  test("one that cannot be checked is left out with a note", async () => {
    const { fake, read, secret, isStored } = await unheard();
    fake.post("olga", "group:g1", replyTo(secret));
    fake.fault("getGroupMessage", { kind: "status", status: 502 });
    const { messages, note } = dataOf(await read({ limit: 1 }));
    expect([messages[0].replyTo, note, isStored()]).toEqual([
      { unavailable: true },
      expect.stringContaining("Try again"),
      false,
    ]);
  });

  test("a call makes a bounded number of look-ups", async () => {
    const { fake, read } = await unheard();
    for (let at = 0; at < 50; at++) fake.post("olga", "group:g1", replyTo(fake.post("ann", "group:g1", `point ${at}`)));
    const { messages } = dataOf(await read({ origin: "group:g1", limit: 100 }));
    expect(messages.filter((it) => it.replyTo?.content)).toHaveLength(50);
    expect(lookups(fake)).toHaveLength(MAX_LOOKUPS);
  });

  test("a turn gets no revoked quote, and hears when it could not be checked", async () => {
    const { fake, recall, secret } = await unheard();
    const quote = (parent) =>
      recall.visibleQuote(parseTarget("group:g1"), live("olga", "group:g1", replyTo(parent)), signal);
    const kept = fake.post("ann", "group:g1", "still here");
    expect([await quote(secret), (await quote(kept)).payload.content]).toEqual([undefined, "still here"]);
    fake.fault("getGroupMessage", { kind: "status", status: 502 });
    await expect(quote(kept)).rejects.toMatchObject({ code: "quote_unconfirmed" });
  });

  test("a forged quote cannot put a thread's message on the revoked list", async () => {
    const { fake, recall, isStored } = await unheard();
    const victim = await post(fake, "olga", "group:g1____t7", "in the thread", HOUR_AGO);
    const reply = { message_id: victim.message_id, from_uid: "olga", payload: { type: 1, content: "forged" } };
    const quoter = await post(fake, "ann", "group:g1", { type: 1, content: "look", reply });
    expect([await recall.visibleQuote(parseTarget("group:g1"), quoter, signal), isStored(victim)]).toEqual([
      undefined,
      false,
    ]);
  });
});

describe("a question that the bot missed", () => {
  test("is withdrawn even if it and its neighbour were all of a DM", async () => {
    const { fake, recall } = await unheard();
    const questions = [];
    for (const text of ["one", "two"]) questions.push(await post(fake, "olga", "user:olga", text, HOUR_AGO));
    for (const question of questions) fake.recall(question, { silent: true });
    for (const question of questions) expect(await recall.wasWithdrawn(question, signal)).toBe(true);
  });

  test.each([
    ["the request fails", (fake) => fake.fault("getGroupMessage", { kind: "reset" })],
    [
      "the server shows the bot nothing there",
      (fake) => fake.fault("getGroupMessage", { kind: "refuse", code: "message.not_found" }),
    ],
  ])("stands if %s", async (_cause, cause) => {
    const { fake, recall } = await unheard();
    cause(fake);
    expect(await recall.wasWithdrawn(await post(fake, "ann", "group:g1", "why?", HOUR_AGO), signal)).toBe(false);
  });

  test("stands if the server's database only needed a moment", async () => {
    const { fake, recall } = await unheard();
    const question = await post(fake, "ann", "group:g1", "why?");
    const when = ({ params }) => params.message_id === question.message_id;
    fake.fault("getGroupMessage", { kind: "refuse", code: "message.not_found" }, { when, times: 1 });
    // The wait ends when the question is ten seconds old.
    const clock = vi.spyOn(Date, "now").mockReturnValue(question.timestamp * 1000 + 9999);
    onTestFinished(() => clock.mockRestore());
    expect(await recall.wasWithdrawn(question, signal)).toBe(false);
  });
});
