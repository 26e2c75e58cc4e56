import { describe, expect, test } from "vitest";
import { clientOf, sample } from "../../recall/harness.ts";

const SETTLE = { settleMs: 20_000 };
const UNCLEAR = [
  { kind: "status", status: 502 },
  { kind: "refuse", code: "send_failed" },
  { kind: "refuse", code: "query_failed" },
  { kind: "reset" },
  { kind: "html" },
];

const stored = async (fake, target) =>
  (await clientOf(fake).historyPage(target, { limit: 200 })).messages.filter(({ payload }) => payload.content === "hi");

describe.concurrent("a send with settleMs", () => {
  test.for(UNCLEAR.flatMap((fault) => [true, false].map((after) => ({ fault, after }))))(
    "arrives once through $fault, where the server had posted it: $after",
    async ({ fault, after }) => {
      const fake = sample();
      const client = clientOf(fake);
      // The same words a moment earlier must not pass for this message.
      await client.sendText("user:ann", "hi", SETTLE);
      fake.fault("sendMessage", fault, { times: 1, after });
      fake.fault("syncMessages", fault, { times: 2 });
      const { message_id } = await client.sendText("user:ann", "hi", SETTLE);
      fake.clearFaults();
      expect((await stored(fake, "user:ann")).slice(1)).toMatchObject([{ message_id }]);
    },
  );

  test("is found behind pages of later talk", async () => {
    const fake = sample();
    fake.fault("sendMessage", UNCLEAR[0], { times: 1, after: true });
    const sending = clientOf(fake).sendText("group:g2", "hi", SETTLE);
    await fake.waitForSent();
    for (let at = 0; at < 500; at++) fake.post("ann", "group:g2", "more");
    expect([(await sending).message_id]).toEqual(fake.sent.map(({ message_id }) => message_id));
  });

  test("is not repeated when history shows it only at the second look", async () => {
    const fake = sample();
    fake.fault("sendMessage", UNCLEAR[0], { times: 1, after: true });
    fake.fault("syncMessages", { kind: "rewrite", change: () => '{"messages":[]}' }, { times: 1 });
    await clientOf(fake).sendText("group:g2", "hi", SETTLE);
    expect(fake.sent).toHaveLength(1);
  });

  test("waits out a message backend that is down", async () => {
    const fake = sample();
    fake.setBackendDown(true);
    const sending = clientOf(fake).sendText("group:g1____t7", "hi", SETTLE);
    await fake.waitForRequest("syncMessages");
    await fake.waitForRequest("syncMessages");
    fake.setBackendDown(false);
    await sending;
    expect(await stored(fake, "group:g1____t7")).toHaveLength(1);
  });

  test.for([
    [["sendMessage"], false],
    [["sendMessage", "syncMessages"], true],
  ])("when time runs out while %j fail, says that the outcome is unknown: %s", async ([operations, outcomeUnknown]) => {
    const fake = sample();
    fake.fault(operations, UNCLEAR[0]);
    await expect(clientOf(fake).sendText("group:g1", "hi", { settleMs: 0 })).rejects.toMatchObject({
      code: "server_error",
      outcomeUnknown,
    });
    expect(fake.requestsTo("sendMessage")).toHaveLength(1);
  });

  test.for([
    ["user:zed", "not_friend"],
    ["group:nowhere", "not_group_member"],
    ["group:g1____t7", "unknown_thread"],
    ["group:g1____1234567890123456789", "unknown_thread"],
    ["group:g1____Storage", "unknown_thread"],
  ])("to %s, which nobody would get, fails with %s", async ([target, code]) => {
    const fake = sample();
    fake.deleteThread("g1____t7");
    await expect(clientOf(fake).sendText(target, "hi", SETTLE)).rejects.toMatchObject({ code, outcomeUnknown: false });
    expect(fake.sent).toEqual([]);
  });

  test("reaches an archived thread, and a group whose id is in capitals", async () => {
    const fake = sample();
    fake.archiveThread("g1____t7");
    for (const target of ["group:G1____t7", "group:G2"]) await clientOf(fake).sendText(target, "hi", SETTLE);
    expect(fake.sent.map(({ target }) => target)).toEqual(["group:g1____t7", "group:g2"]);
  });

  test("ends with its signal", async () => {
    const [fake, controller] = [sample(), new AbortController()];
    fake.fault("*", UNCLEAR[0]);
    const sending = clientOf(fake).sendText("group:g1", "hi", { ...SETTLE, signal: controller.signal });
    await fake.waitForRequest("syncMessages");
    controller.abort(new Error("enough"));
    await expect(sending).rejects.toThrow("enough");
  });

  test.for([{ settleMs: -1 }, { settleMs: "9" }, { settleMs: NaN }, { settleMs: 1, onBehalfOf: "olga" }])(
    "refuses %o",
    async (options) => {
      const fake = sample();
      await expect(clientOf(fake).sendText("user:ann", "hi", options)).rejects.toMatchObject({
        code: "invalid_argument",
      });
      expect(fake.requests).toEqual([]);
    },
  );
});
