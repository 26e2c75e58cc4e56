import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Pacer } from "../../../src/client/transport/pacer.ts";
import { DmworkRateLimitError } from "../../../src/index.ts";
import { recorded } from "../../spec/recordings.ts";
import { failureOf, replay, scripted } from "../servers.ts";

const OK = { status: 200 };
const search = (client) => client.search.messages("group:g1", { keyword: "x" });

beforeEach(() => vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance", "Date"], now: 0 }));
afterEach(() => vi.useRealTimers());

describe("the pacer", () => {
  function paced(rate) {
    const pacer = new Pacer(rate);
    const started = [];
    const take = (name, priority = "normal", signal) =>
      pacer.take(priority, signal).then(() => started.push([name, Date.now()]));
    return { pacer, started, take };
  }

  test("lets a burst through, then one at the rate, in order", async () => {
    const { started, take } = paced({ perSecond: 10, burst: 2 });
    await Promise.all(["a", "b", "c", "d"].map((name) => take(name)).concat(vi.runAllTimersAsync()));
    expect(started).toEqual([
      ["a", 0],
      ["b", 0],
      ["c", 100],
      ["d", 200],
    ]);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("background work leaves room, so that a later call starts at once", async () => {
    const { started, take } = paced({ perSecond: 10, burst: 20 });
    const background = Array.from({ length: 30 }, () => take("background", "background"));
    await take("person");
    expect(started.at(-1)).toEqual(["person", 0]);
    await Promise.all([...background, vi.runAllTimersAsync()]);
    expect(started).toHaveLength(31);
  });

  test("a caller who gives up leaves the queue and no timer", async () => {
    const { take } = paced({ perSecond: 1, burst: 1 });
    const controller = new AbortController();
    await take("first");
    const waiting = take("second", "normal", controller.signal);
    controller.abort("enough");
    await expect(waiting).rejects.toBe("enough");
    expect(vi.getTimerCount()).toBe(0);
  });
});

/** Moves the clock only while the client waits on its pacer, so that no request times out on the way. */
async function untilDone(call) {
  let done = false;
  const settled = call.finally(() => (done = true));
  settled.catch(() => {});
  while (!done) {
    for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
    if (!done) await vi.advanceTimersByTimeAsync(50);
  }
  return settled;
}

function timed(answer, options = {}) {
  const times = [];
  const { client } = scripted(
    (request, count) => {
      times.push(Date.now());
      return answer(request, count);
    },
    { timeoutMs: 1e9, ...options },
  );
  return { client, times };
}

describe("Retry-After", () => {
  const limited = (headers) => () => new Response("", { status: 429, headers });

  test.each([
    ["seconds", limited({ "retry-after": "2" }), 2000],
    ["a date", limited({ "retry-after": new Date(3000).toUTCString() }), 3000],
    ["nothing", limited({}), 1000],
    ["search's HTTP 400", () => replay(recorded("errors: rate limit on search")), 1000],
  ])("is waited out when it is given as %s", async (_how, refuse, waitMs) => {
    const { client, times } = timed((_request, count) => (count === 1 ? refuse() : replay(recorded("search: hits"))));
    await untilDone(search(client));
    expect(times).toHaveLength(2);
    expect(times[1]).toBeGreaterThanOrEqual(waitMs);
    expect(times[1]).toBeLessThan(waitMs + 500);
  });

  test("that is too long is thrown, to waiting and later calls too, until it has passed", async () => {
    const { client, times } = timed((_request, count) => (count === 1 ? limited({ "retry-after": "60" })() : OK), {
      rateLimit: { perSecond: 1, burst: 1 },
    });
    const errors = await Promise.all([failureOf(client.heartbeat()), failureOf(client.heartbeat())]);
    errors.push(await failureOf(client.heartbeat()));
    for (const error of errors) expect(error).toBeInstanceOf(DmworkRateLimitError);
    expect(errors.map((error) => error.retryAfterMs)).toEqual([60_000, 60_000, 60_000]);
    await vi.advanceTimersByTimeAsync(60_000);
    await client.heartbeat();
    expect(times).toEqual([0, 60_000]);
  });

  test("on search holds back search alone", async () => {
    const { client, times } = timed(
      ({ url }) => (url.pathname.endsWith("_search") ? replay(recorded("errors: rate limit per bot")) : OK),
      {
        maxRetryAfterMs: 0,
      },
    );
    await expect(search(client)).rejects.toMatchObject({ retryAfterMs: 10_000 });
    await expect(search(client)).rejects.toMatchObject({ code: "rate_limited" });
    await client.heartbeat();
    expect(times).toEqual([0, 0]);
  });
});

test("a person's call goes ahead of waiting background calls", async () => {
  const { client, requests } = scripted(() => null, { rateLimit: { perSecond: 10, burst: 1 }, timeoutMs: 1e9 });
  const calls = ["b1", "b2", "b3"].map((name) => client.users.search(name, { priority: "background" }));
  await untilDone(Promise.all([...calls, client.users.search("person")]));
  expect(requests.map(({ url }) => url.searchParams.get("keyword"))).toEqual(["b1", "person", "b2", "b3"]);
});

test("search stays under both of its limits", async () => {
  const { client, times } = timed(() => replay(recorded("search: hits")));
  await untilDone(Promise.all(Array.from({ length: 65 }, () => search(client))));
  expect(times).toHaveLength(65);
  expect(times.filter((ms, index) => index + 1 > Math.min(60 + (2 * ms) / 1000, 20 + (5 * ms) / 1000))).toEqual([]);
});

test("slows down when the server says that others have used up the address's share", async () => {
  const headers = { "x-ratelimit-scope": "ip", "x-ratelimit-limit": "1000", "x-ratelimit-remaining": "20" };
  const { client, times } = timed(() => Response.json(OK, { headers }), { rateLimit: { perSecond: 1, burst: 900 } });
  await client.heartbeat();
  await untilDone(client.heartbeat());
  expect(times[1]).toBeGreaterThanOrEqual(1000);
});
