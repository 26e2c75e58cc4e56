import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DmworkClient } from "../../../src/index.ts";
import { FakeDmwork } from "../../../src/testing/index.ts";
import { recorded } from "../../spec/recordings.ts";
import { collect, replay, scripted } from "../servers.ts";

const range = (first, last) => Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
const sequences = (messages) => messages.map((message) => message.message_seq);

function conversationOf(length) {
  const fake = FakeDmwork.sample({ rateLimits: false });
  for (const seq of range(1, length)) fake.post("olga", "user:bot_a", `message ${seq}`, { silent: true });
  const rateLimit = { perSecond: 1e6, burst: 1e6 };
  return {
    fake,
    client: new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, fetch: fake.fetch, rateLimit }),
  };
}

describe("a page", () => {
  test.each([
    [0, {}, [], false],
    [10, {}, range(1, 10), false],
    [51, {}, range(2, 51), true],
    [10, { limit: 10 }, range(1, 10), false],
    [10, { limit: 9 }, range(2, 10), true],
    [10, { before: 2 }, [1], false],
    [10, { before: 4, limit: 3 }, [1, 2, 3], false],
    [10, { before: 5, limit: 3 }, [2, 3, 4], true],
    [10, { before: 11, limit: 3 }, [8, 9, 10], true],
    [10, { before: 12, limit: 3 }, [8, 9, 10], true],
    [10, { before: 500, limit: 3 }, [8, 9, 10], true],
    [10, { before: 2 ** 40, limit: 3 }, [8, 9, 10], true],
    [10, { after: 0, limit: 3 }, [1, 2, 3], true],
    [10, { after: 7, limit: 3 }, [8, 9, 10], false],
    [10, { after: 10 }, [], false],
    [10, { after: 2 ** 40 }, [], false],
    [10, { after: 2, before: 6, limit: 3 }, [3, 4, 5], false],
    [10, { after: 2, before: 7, limit: 3 }, [3, 4, 5], true],
    [200, { limit: 200 }, range(1, 200), false],
    [201, { limit: 500 }, range(2, 201), true],
    [200, { after: 0, limit: 200 }, range(1, 200), false],
    [201, { after: 0, limit: 200 }, range(1, 200), true],
  ])("of %i messages with %j", async (length, options, expected, hasMore) => {
    const page = await conversationOf(length).client.historyPage("user:olga", options);
    expect([sequences(page.messages), page.hasMore]).toEqual([expected, hasMore]);
  });

  test.each([{ before: 1 }, { before: 0 }, { after: 4, before: 5 }])(
    "with %j is empty, and never the newest",
    async (options) => {
      const { client, fake } = conversationOf(10);
      expect(await client.historyPage("user:olga", options)).toEqual({ messages: [], hasMore: false });
      expect(await collect(client.history("user:olga", options))).toEqual([]);
      expect(fake.requests).toEqual([]);
    },
  );

  test.each([{ limit: "abc" }, { limit: -1 }, { limit: 0 }, { before: 1.5 }, { after: -1 }])(
    "refuses %j by name",
    async (options) => {
      await expect(conversationOf(0).client.historyPage("user:olga", options)).rejects.toMatchObject({
        code: "invalid_argument",
        message: expect.stringContaining(Object.keys(options)[0]),
      });
    },
  );

  test("that ends at a hole in the log is not taken for the end of the log", async () => {
    const [template] = JSON.parse(recorded("sync: thread").response.body).messages;
    const { client } = scripted(({ text }) => {
      const { start_message_seq, limit } = JSON.parse(text);
      const last = start_message_seq || 100;
      const kept = range(last - limit + 1, last).filter((seq) => seq !== 49);
      return { messages: kept.map((message_seq) => ({ ...template, message_id: 1, message_seq })) };
    });
    const page = await client.historyPage("group:g1", { before: 50, limit: 3 });
    expect([sequences(page.messages), page.hasMore]).toEqual([[47, 48], true]);
  });
});

test("any bounds give what a slice of the whole log gives", async () => {
  const lengths = [0, 1, 199, 200, 201, 401];
  const clients = new Map(lengths.map((length) => [length, conversationOf(length).client]));
  const near = fc.oneof(fc.constantFrom(1, 2, 199, 200, 201, 202, 400, 401, 402), fc.integer({ min: 1, max: 700 }));
  const options = fc.record({ before: near, after: near.map((seq) => seq - 1), limit: near }, { requiredKeys: [] });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...lengths), options, async (length, bounds) => {
      const within = range((bounds.after ?? 0) + 1, Math.min(length, (bounds.before ?? Infinity) - 1));
      const size = Math.min(bounds.limit ?? 50, 200);
      const page = await clients.get(length).historyPage("user:olga", bounds);
      expect(sequences(page.messages)).toEqual(
        bounds.after === undefined ? within.slice(-size) : within.slice(0, size),
      );
      expect(page.hasMore).toBe(within.length > size);
      expect(sequences(await collect(clients.get(length).history("user:olga", bounds)))).toEqual(
        within.toReversed().slice(0, bounds.limit),
      );
    }),
  );
});

describe("the iterator", () => {
  test("fetches 200 at a time, and only as far as it is read", async () => {
    const { client, fake } = conversationOf(450);
    await client.history("user:olga").next();
    expect(fake.requests).toHaveLength(1);
    fake.clearRecords();
    expect(await collect(client.history("user:olga"))).toHaveLength(450);
    expect(fake.requests).toHaveLength(3);
  });

  test("throws when a later page fails, instead of ending", async () => {
    const { client, fake } = conversationOf(201);
    const history = client.history("user:olga");
    await history.next();
    fake.setToken("bf_replaced");
    await expect(collect(history)).rejects.toMatchObject({ code: "auth_failed" });
  });

  test("gives a DM's messages the other party as their conversation, and exact ids", async () => {
    const recording = recorded("sync: DM across two spaces");
    const { messages } = await scripted(() => replay(recording)).client.historyPage("user:ann");
    expect(new Set(messages.map(({ target, channel_id }) => `${target} ${channel_id}`))).toEqual(
      new Set(["user:ann ann"]),
    );
    expect(messages.map(({ message_id }) => message_id)).toEqual(
      JSON.parse(recording.response.body).messages.map((m) => m.message_idstr),
    );
  });
});
