import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodePayload, parsePayload } from "../../../src/client/payloads/payload.ts";
import { isNotice, PayloadType } from "../../../src/index.ts";
import { recorded } from "../../spec/recordings.ts";
import { replay, scripted } from "../servers.ts";

describe("reading", () => {
  const field = fc.constantFrom(
    "content",
    "url",
    "mention",
    "reply",
    "msgs",
    "visibles",
    "cmd",
    "extra",
    "event",
    "space_id",
  );
  const nearPayload = fc
    .tuple(
      fc.constantFrom(...Object.values(PayloadType), 1002, 0, "1"),
      fc.dictionary(field, fc.oneof(fc.string(), fc.jsonValue({ maxDepth: 2 }))),
    )
    .map(([type, fields]) => ({ ...fields, type }));

  test("never throws, and a known type has the fields that it promises", () => {
    fc.assert(
      fc.property(
        fc.oneof(
          fc.string(),
          fc.json(),
          nearPayload.map((payload) => JSON.stringify(payload)),
        ),
        (json) => {
          const payload = decodePayload(json);
          expect(
            payload.type === "unknown" || isNotice(payload) || Object.values(PayloadType).includes(payload.type),
          ).toBe(true);
          if (payload.type === 1) expect(payload.content).toBeTypeOf("string");
          if ([2, 3, 4, 5, 8].includes(payload.type)) expect(payload.url).toBeTypeOf("string");
          if (payload.type === 11) for (const entry of payload.msgs) expect(entry.payload).toHaveProperty("type");
        },
      ),
      { numRuns: 1000 },
    );
  });

  test("never loses a restriction to `visibles`, however broken the rest is", () => {
    fc.assert(
      fc.property(nearPayload, fc.array(fc.jsonValue({ maxDepth: 1 })), (payload, others) => {
        const { visibles } = parsePayload({ ...payload, visibles: ["ann", ...others] });
        expect([visibles[0], visibles.length]).toEqual(["ann", others.length + 1]);
      }),
      { numRuns: 500 },
    );
  });

  test("drops a bad detail, keeps the message and its unknown fields, and quotes ids", () => {
    const payload = decodePayload(
      '{"type":1,"content":"hi","mention":7,"new":1,"reply":{"message_id":2031000000000000777}}',
    );
    expect(payload).toEqual({ type: 1, content: "hi", new: 1, reply: { message_id: "2031000000000000777" } });
  });

  test("stops at eight levels of nesting", () => {
    const json = '{"type":11,"msgs":[{"payload":'.repeat(1000) + "{}" + "}]}".repeat(1000);
    let depth = 0;
    for (let payload = decodePayload(json); payload.type === 11; payload = payload.msgs[0].payload) depth++;
    expect(depth).toBe(9);
  });

  test("keeps every message of a recorded page of odd payloads", async () => {
    const recording = recorded("sync: odd payloads");
    const { messages } = await scripted(() => replay(recording)).client.historyPage("group:g1");
    expect(messages).toHaveLength(JSON.parse(recording.response.body).messages.length);
    expect(messages.map(({ payload }) => payload.type)).toContain("unknown");
  });
});

describe("sending", () => {
  const sender = () => scripted(() => replay(recorded("send: card")));
  const fromAnn = (payload) => ({
    message_id: "2031000000000000777",
    message_seq: 4,
    from_uid: "ann",
    channel_id: "ann",
    channel_type: 1,
    payload,
  });
  const OVERHEAD = '{"type":1,"content":""}'.length;

  test("takes 512 KiB exactly", async () => {
    const { client, requests } = sender();
    await client.sendText("group:g1", "x".repeat(512 * 1024 - OVERHEAD));
    expect(requests).toHaveLength(1);
  });

  test.each([
    ["one byte more", { type: 1, content: "x".repeat(512 * 1024 - OVERHEAD + 1) }, "payload_too_large"],
    ["Chinese of that many bytes", { type: 1, content: "周".repeat(175_000) }, "payload_too_large"],
    ["text that the server would escape to that size", { type: 1, content: "<".repeat(90_000) }, "payload_too_large"],
    ["a text without content", { type: 1 }, "invalid_payload"],
    ["no type", { content: "hi" }, "invalid_payload"],
    ["nothing", undefined, "invalid_payload"],
    ["a bigint", { type: 1, content: "hi", id: 1n }, "invalid_payload"],
  ])("refuses %s, in an edit too", async (_what, payload, code) => {
    const { client, requests } = sender();
    await expect(client.send("group:g1", payload)).rejects.toMatchObject({ code });
    await expect(client.edit("group:g1", "1", payload)).rejects.toMatchObject({ code });
    expect(requests).toEqual([]);
  });

  test("answers a DM in its space, unless that is not an id", async () => {
    const { client, requests } = sender();
    await client.sendText(fromAnn({ type: 1, content: "hi", space_id: "side" }), "hello");
    await client.sendText(fromAnn({ type: 1, content: "hi", space_id: "a\r\nb" }), "hello");
    await client.sendText("group:g1", "hello", { spaceId: "side" });
    expect(requests.map(({ headers }) => headers.get("x-space-id"))).toEqual(["side", null, null]);
  });

  test("quotes a message as it was written, without its own quote", async () => {
    const { client, requests } = sender();
    await client.sendText("user:ann", "yes", {
      replyTo: fromAnn({ type: 1, content: "hi", reply: { message_id: "1" } }),
    });
    await client.sendText("user:ann", "yes", { replyTo: fromAnn(parsePayload({ type: 12, sticker: "cat" })) });
    const [first, second] = requests.map(({ text }) => JSON.parse(text).payload.reply);
    expect(first).toEqual({
      message_id: "2031000000000000777",
      message_seq: 4,
      from_uid: "ann",
      from_name: "ann",
      payload: { type: 1, content: "hi" },
    });
    expect(second.payload).toEqual({ type: 12, sticker: "cat" });
  });
});
