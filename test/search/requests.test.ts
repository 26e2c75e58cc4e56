import { expect, onTestFinished, test } from "vitest";
import { LiveBot } from "../../harness/live-bot.ts";

async function started(size) {
  const bot = new LiveBot(size);
  onTestFinished(() => bot.close());
  await bot.filled();
  await bot.say("g1", "live talk");
  return bot;
}

test("a search asks only about the groups whose text it shows, and asks those anew each time", async () => {
  const bot = await started({ groups: 30, shared: 30 });
  for (let at = 0; at < 30; at++) await bot.say(`g${at}`, at === 9 ? "a live okapi" : "live talk");
  let found;
  expect(await bot.requestsFor(async () => (found = await bot.find("okapi")))).toBeLessThanOrEqual(10);
  expect(found).toEqual(["a live okapi", "an okapi"]);
  bot.fake.removeMember("g9", "ann", { silent: true });
  bot.fake.setMd("g0", "crossChannelQueryable: false", { silent: true });
  expect(await bot.find("okapi")).toEqual([]);
});

test("a gap in the live messages is fetched at once", async () => {
  const bot = await started({ groups: 10, shared: 10 });
  bot.fake.post("bob", "group:g5", "a missed quagga", { silent: true });
  await bot.say("g5", "live talk");
  expect(await bot.find("quagga")).toEqual(["a missed quagga"]);
});

test("quiet minutes cost the next search nothing, but a list of groups is never older than five", async () => {
  const bot = await started({ groups: 60, shared: 5 });
  await bot.clock.pass(6);
  expect(await bot.requestsFor(() => bot.find("okapi"))).toBeLessThanOrEqual(10);
  await bot.clock.pass(1, async () => bot.fake.removeMember("g4", "ann", { silent: true }));
  await bot.clock.pass(5);
  const { data } = await bot.recall.search({ requester: "ann", origin: "user:ann" });
  expect(data.sharedGroups.map(({ groupNo }) => groupNo)).toEqual(["g0", "g1", "g2", "g3"]);
});

test("an idle bot keeps to its allowance, and still comes across what no event announced", async () => {
  const bot = await started({ groups: 100, shared: 5 });
  bot.fake.addMember("g99", "ann", { silent: true });
  bot.fake.post("bob", "group:g99", "a silent quagga", { silent: true });
  await bot.clock.pass(15, () => bot.say("g1", "live talk"));
  expect(await bot.requestsFor(() => bot.clock.pass(20, () => bot.say("g1", "live talk")))).toBeLessThan(20 * 25);
  expect(await bot.find("quagga")).toEqual(["a silent quagga"]);
});

test("a page of a common word checks only about as many groups as it has hits, and all pages have every hit once", async () => {
  const bot = await started({ groups: 110, shared: 110 });
  const search = (cursor) => bot.recall.search({ requester: "ann", origin: "user:ann", query: "ordinary", cursor });
  for (const groupNo of ["g109", "g100"]) bot.fake.removeMember(groupNo, "ann", { silent: true });
  const pages = [];
  do
    expect(
      await bot.requestsFor(async () => pages.push((await search(pages.at(-1)?.cursor)).data)),
    ).toBeLessThanOrEqual(60);
  while (pages.at(-1).hasMore);
  expect(pages.map(({ count }) => count)).toEqual([20, 20, 20, 20, 20, 7]);
  const targets = new Set(pages.flatMap(({ messages }) => messages.map(({ target }) => target)));
  expect([targets.size, targets.has("group:g109"), targets.has("group:g100")]).toEqual([107, false, false]);
});
