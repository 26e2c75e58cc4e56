import { expect, onTestFinished, test, vi } from "vitest";
import { actions } from "../../../src/plugin/agent/actions.ts";
import { sampleSetup } from "./support.ts";

async function setUp() {
  const { fake, configWith } = await sampleSetup();
  const stderr = vi.spyOn(process.stderr, "write").mockImplementation(() => true);
  onTestFinished(() => stderr.mockRestore());
  const cfg = configWith({ locale: "en" });
  const act = (action, params, who = { conversationReadOrigin: "direct-operator" }) =>
    actions.handleAction({ cfg, action, params: { json: false, ...params }, ...who });
  return { fake, act, notes: () => stderr.mock.calls.join("") };
}

test("a read has the rows of the host's table, with people's text harmless", async () => {
  const { fake, act } = await setUp();
  const { message_seq } = fake.post("ann", "group:g1", "two\nlines\u001b[2J\u009b");
  expect((await act("read", { to: "group:g1", limit: "1" })).details).toMatchObject({
    hasMore: true,
    messages: [
      {
        id: String(message_seq),
        timestamp: expect.stringMatching(/^20\d\d-\d\d-\d\d \d\d:\d\d$/),
        authorTag: "Ann",
        content: "two lines\\u001b[2J\\u009b",
      },
    ],
  });
});

test("a search names each hit's conversation, and a partial one says so", async () => {
  const { fake, act, notes } = await setUp();
  fake.fault("syncMessages", { kind: "html" }, { when: ({ body }) => body.channel_id === "g2" });
  const { results } = (await act("search", { query: "Friday" })).details;
  expect(results.messages).toMatchObject([
    { authorTag: "Olga", content: expect.stringMatching(/^\[Architecture\] Decided/) },
  ]);
  expect(notes()).toContain("hits may be missing");
});

test("a failure stays one", async () => {
  const { fake, act } = await setUp();
  fake.fault("*", { kind: "html" });
  const { details } = await act("read", { to: "group:g1" });
  expect(details).toEqual({ ok: false, code: "unavailable", error: expect.any(String) });
});

test("a list has a row for each entry, and says how many the host leaves out", async () => {
  const { fake, act, notes } = await setUp();
  for (let at = 0; at < 20; at++) fake.addGroup(`x${at}`, { members: ["ann", "bot_a"] });
  const { details } = await act("channel-list", {});
  expect(details).toMatchObject({
    count: "22",
    "groups 1": expect.stringContaining("group_no: g1, name: Architecture"),
  });
  expect(notes()).toContain("3 more row(s)");
});

test("--json and a model get no rows", async () => {
  const { act } = await setUp();
  expect(Object.keys((await act("read", { to: "group:g1", json: true })).details)).toEqual(["ok", "data"]);
  const toolContext = { currentChannelProvider: "dmwork", currentChannelId: "group:g1" };
  const forModel = await act("read", {}, { requesterSenderId: "ann", requesterAccountId: "default", toolContext });
  expect(forModel.content[0].text).toContain("Friday");
  expect(JSON.stringify(forModel)).not.toContain("authorTag");
});
