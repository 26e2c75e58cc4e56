import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { start } from "./support.ts";

const inGroup = { params: { group_no: "g1" } };

test.each([
  ["TRACE", "/v1/bot/heartbeat"],
  ["TRACE", "/v1/bot/groups"],
  ["PATCH", "/v1/bot/groups/g1"],
  ["OPTIONS", "*"],
])("%s %s gets the router's 404", async (method, path) => {
  const { fake } = await start();
  const headers = { authorization: `Bearer ${fake.botToken}` };
  const [response] = await once(request(fake.apiUrl, { method, path, headers }).end(), "response");
  expect([response.statusCode, await text(response)]).toEqual([404, "404 page not found"]);
  expect(fake.requests.map((recorded) => recorded.method)).toEqual([method]);
});

test.each([
  ["9223372036854775807", "9223372036854775807"],
  ["-5", "-5"],
  ["null", undefined],
  ["9223372036854775808", "request_invalid"],
  ["-9223372036854775809", "request_invalid"],
  ["1.5", "request_invalid"],
  ["1e3", "request_invalid"],
])("a thread from the message %s gives %s", async (written, outcome) => {
  const { call } = await start();
  const source_message_id = JSON.rawJSON(written);
  const { code, json } = await call("createThread", { ...inGroup, body: { name: "A", source_message_id } });
  expect(code ?? json.source_message_id).toBe(outcome);
  expect((await call("listThreads", inGroup)).json).toHaveLength(code ? 1 : 2);
});

test("a thread's name has at most 100 characters", async () => {
  const { call } = await start();
  const codeOf = async (count) => (await call("createThread", { ...inGroup, body: { name: "🙂".repeat(count) } })).code;
  expect([await codeOf(100), await codeOf(101)]).toEqual([undefined, "request_invalid"]);
});

test("an unknown thread has no participants, and a deleted one keeps its own", async () => {
  const { fake, call } = await start();
  fake.deleteThread("g1____t7");
  const of = async (short_id) => (await call("listThreadMembers", { params: { group_no: "g1", short_id } })).json;
  expect([await of("2134465392314159104"), await of("t7")]).toMatchObject([[], [{ uid: "ann" }, { uid: "olga" }]]);
});

test.each([
  ["append", undefined],
  ["", undefined],
  ["smart", "request_invalid"],
])("a transcript in the mode %j gives %s", async (mode, code) => {
  const { call } = await start({ features: { speech: true } });
  const body = new FormData();
  body.set("audio", new Blob(["hi"]), "a.wav");
  body.set("mode", mode);
  expect((await call("transcribe", { body })).code).toBe(code);
});

test("no name is written as a number", async () => {
  const { call } = await start();
  const name = "\0int64:007";
  expect((await call("createThread", { ...inGroup, body: { name } })).json.name).toBe(name);
});
