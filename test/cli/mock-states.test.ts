import { once } from "node:events";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { STATES } from "../../src/cli/verify-states/index.ts";
import { DmworkClient } from "../../src/index.ts";
import { startMock, startWithStates } from "../contracts/run-verify.ts";

vi.setConfig({ testTimeout: 120_000 });

async function post(url, body) {
  const response = await fetch(url, { method: "POST", body: typeof body === "object" ? JSON.stringify(body) : body });
  return { status: response.status, body: await response.json() };
}

const contractBot = ({ apiUrl }) => new DmworkClient({ apiUrl, botToken: "bf_example", retries: 0 });

test("every state gives its values and a token, in any order and with no teardown", async () => {
  const { statesUrl } = await startWithStates("later");
  const listed = await (await fetch(statesUrl)).json();
  expect(Object.keys(listed)).toEqual(Object.keys(STATES));
  for (const state of [...Object.keys(listed), ...Object.keys(listed).reverse()]) {
    const { status, body } = await post(statesUrl, { state });
    const names = new Set(Object.keys(body));
    expect({ state, status, names }).toEqual({ state, status: 200, names: new Set([...listed[state], "botToken"]) });
  }
});

test("the example of contracts/README.md gets the answer that is shown there", async () => {
  const [, request, answer] = /-d '(.+)'\n# (.+)/.exec(readFileSync("contracts/README.md", "utf8"));
  const mock = await startMock();
  const { body } = await post(mock.statesUrl, request);
  expect(body).toEqual(JSON.parse(answer));
  expect(await contractBot(mock).groups.get(body.groupNo)).toMatchObject({ status: 2 });
});

test("whoever only chats sees nothing of the states, before or after they are used", async () => {
  const mock = await startMock("--generation", "later", "--enable", "cards");
  const { client, statesUrl } = mock;
  const look = () =>
    Promise.all([
      client.groups.list(),
      client.users.search(),
      client.events.list(),
      client.cards.profile(),
      client.historyPage("user:ann"),
      client.personas.grant(),
      client.search.globalMessages({ keyword: "Kafka" }).catch(({ code }) => code),
    ]);
  const before = await look();
  expect(before[1].map(({ uid }) => uid).sort()).toEqual(["ann", "bob", "bot_a", "olga", "zed"]);
  for (const state of Object.keys(STATES)) {
    for (const action of ["setup", "teardown"]) expect((await post(statesUrl, { state, action })).status).toBe(200);
  }
  expect(await look()).toEqual(before);
  await client.sendText("user:ann", "still here");
  await mock.shows("still here");
  expect(mock.output().match(/Pip →.*/g)).toEqual(["Pip → user:ann: still here"]);
});

test("a contract's states add up, and end with its request if no teardown comes", async () => {
  const { fake, statesUrl } = await startWithStates();
  const bot = contractBot(fake);
  await post(statesUrl, { state: "cards are on" });
  const { body } = await post(statesUrl, { state: "a group" });
  expect(await bot.cards.profile()).toMatchObject({ enabled: true });
  expect(await bot.groups.list()).toMatchObject([{ group_no: body.groupNo }]);
  await post(statesUrl, { state: "a friend" });
  expect(await bot.cards.profile()).toMatchObject({ enabled: false });
  expect(await bot.groups.list()).toEqual([]);
});

test("the contracts' token works before any state is asked for", async () => {
  const { fake } = await startWithStates();
  expect(await contractBot(fake).groups.list()).toEqual([]);
});

test("a state may be typed loosely, or sent as a query", async () => {
  const { statesUrl } = await startWithStates();
  const friend = { status: 200, body: { peerUid: "bob", botToken: "bf_example" } };
  expect(await post(`${statesUrl}/`, '\ufeff{"state": " Ａ Friend ", "action": "SETUP"}\r\n')).toEqual(friend);
  expect(await post(`${statesUrl}?state=a+friend&action=setup`)).toEqual(friend);
});

test.each([
  ["current", { state: "a unicorn" }, 404, 'no state "a unicorn". GET /states lists'],
  ["current", { state: "constructor" }, 404, "no state"],
  ["current", { state: "a group", action: "remove" }, 400, "POST /states with JSON"],
  ["current", "state=a group", 400, "POST /states with JSON"],
  ["current", { state: "a revoked message" }, 501, "--generation later"],
  ["older", { state: "the current generation" }, 501, "without --generation older"],
  ["older", { state: "a group with a webhook" }, 501, "without --generation older"],
])("on the %s generation, %j is refused with the fix", async (generation, request, status, advice) => {
  const { statesUrl } = await startWithStates(generation);
  expect(await post(statesUrl, request)).toEqual({ status, body: { error: expect.stringContaining(advice) } });
});

test("on the older generation, each state is either set up or declined", async () => {
  const { statesUrl } = await startWithStates("older");
  for (const state of Object.keys(STATES)) {
    const { status, body } = await post(statesUrl, { state });
    expect([200, 501], `${state}: ${body.error}`).toContain(status);
  }
});

test("no request makes the endpoint fail", async () => {
  const { statesUrl } = await startWithStates();
  const change = fc.record(
    { state: fc.oneof(fc.jsonValue(), fc.string()), action: fc.jsonValue() },
    { requiredKeys: [] },
  );
  await fc.assert(
    fc.asyncProperty(fc.oneof(change, fc.json(), fc.string({ unit: "binary" })), async (request) => {
      expect([200, 400, 404]).toContain((await post(statesUrl, request)).status);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("it serves on loopback with no input and no reader, and SIGTERM frees its port", async () => {
  const { child, statesUrl, client } = await startMock();
  expect(new URL(statesUrl).hostname).toBe("127.0.0.1");
  child.stdin.end();
  child.stdout.destroy();
  await client.sendText("user:ann", "to a closed pipe");
  await client.sendText("user:ann", "and again");
  expect((await post(statesUrl, { state: "a group" })).status).toBe(200);
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
  await expect(fetch(statesUrl)).rejects.toThrow("fetch failed");
});
