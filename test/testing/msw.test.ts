import { setupServer } from "msw/node";
import { expect, onTestFinished, test } from "vitest";
import { DmworkClient } from "../../src/index.ts";
import { FakeDmwork } from "../../src/testing/index.ts";

function intercept(...fakes) {
  const server = setupServer(...fakes.flatMap((fake) => fake.handlers));
  server.listen({ onUnhandledFrame: "error" });
  onTestFinished(() => server.close());
  return fakes.map(({ apiUrl, botToken }) => new DmworkClient({ apiUrl, botToken, retries: 0 }));
}

test("the handlers keep state, and two fakes keep theirs apart", async () => {
  const [one, two] = [FakeDmwork.sample(), FakeDmwork.sample({ apiUrl: "http://other.invalid" })];
  const [client, other] = intercept(one, two);
  const { message_id } = await client.sendText("group:g1", "hello");
  expect((await client.history("group:g1").next()).value).toMatchObject({ message_id, payload: { content: "hello" } });
  expect((await other.history("group:g1").next()).value.payload.content).not.toBe("hello");
});

test("faults and the object store work through the handlers", async () => {
  const fake = FakeDmwork.sample();
  const [client] = intercept(fake);
  fake.fault("heartbeat", { kind: "hang" }, { times: 1 });
  await expect(client.heartbeat({ timeoutMs: 50 })).rejects.toMatchObject({ code: "timeout" });
  fake.addFile("chat/a.txt", "hello");
  expect(await (await fetch(`${fake.storageUrl}/chat/a.txt`)).text()).toBe("hello");
});
