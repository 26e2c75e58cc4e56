// How many requests a piece of work makes. The server runs in this process, and minutes are skipped, not waited for.
// Arguments pick among the parts at the end.
import { LiveBot } from "../harness/live-bot.ts";
import { eventually } from "../harness/loopback.ts";
import { DmworkClient, listen } from "../src/index.ts";
import { FakeDmwork } from "../src/testing/index.ts";
import { count, isPicked, print, type Row, times, verify } from "./measure.ts";
import { seeded } from "./search-corpus.ts";

const PAGE = 20;

function row(work: string, requests: number, [baseline, how]: [number, string], most: number): Row {
  const figures = {
    measured: count(requests),
    baseline: `${count(baseline)}, ${how}`,
    ratio: times(requests / baseline),
  };
  return { work, ...figures, target: `≤ ${count(most)}`, met: requests <= most };
}

function searching(bot: LiveBot): Promise<number> {
  return bot.requestsFor(async () => verify("Hits", (await bot.find("okapi")).length, 1));
}

async function rareWord(): Promise<Row> {
  const bot = new LiveBot({ groups: 49, shared: 49 });
  await bot.filled();
  const unfed = await searching(bot);
  for (let at = 0; at < 49; at++) await bot.say(`g${at}`, "live talk");
  const requests = await searching(bot).finally(() => bot.close());
  return row("Requests: a search for a rare word, 49 shared groups", requests, [unfed, "without live messages"], 10);
}

async function largeBot(): Promise<Row[]> {
  const bot = new LiveBot({ groups: 2000, shared: 5 });
  const onePass = await bot.requestsFor(() => bot.filled());
  await bot.clock.pass(6);
  const unfed = await searching(bot);
  await bot.say("g7", "live talk");
  await bot.clock.pass(6);
  const afterQuiet = await searching(bot);
  // First long enough for every conversation to be due, so that the measured hour is a steady one.
  await bot.clock.pass(10, () => bot.say("g7", "live talk"));
  const idle = await bot.requestsFor(() => bot.clock.pass(60, () => bot.say("g7", "live talk")));
  await bot.close();
  return [
    row(
      "Requests: the first search after six quiet minutes, in 5 of 2,000 groups",
      afterQuiet,
      [unfed, "without live messages"],
      30,
    ),
    // The plugin's heartbeat and its reads of the event queue add 300 whatever the bot's size.
    row("Requests: an idle hour of recall in 2,000 groups", idle, [onePass, "the first pass"], 2000 - 300),
  ];
}

/** The page's 20 hits lie in 20 threads, spread from the oldest to the newest. */
async function manyThreads(threads: number, archived: number): Promise<Row> {
  const bot = new LiveBot({
    groups: 2,
    shared: 2,
    threads,
    prepare(fake) {
      const random = seeded(4);
      const withHits = new Set<number>();
      while (withHits.size < PAGE) withHits.add(Math.floor(random() * threads));
      for (const at of withHits) fake.post("bob", `group:g0____t${at}`, "a quagga", { silent: true });
      for (let at = 0; at < archived; at++) fake.archiveThread(`g0____t${at}`);
    },
  });
  const onePass = await bot.requestsFor(() => bot.filled());
  await bot.say("g1", "live talk");
  const requests = await bot.requestsFor(async () =>
    verify("Hits", (await bot.find("quagga", "group:g0")).length, PAGE),
  );
  await bot.close();
  const group = `a group of ${count(threads)} threads${archived > 0 ? `, ${archived} archived` : ""}`;
  return row(`Requests: ${PAGE} hits in ${PAGE} threads, in ${group}`, requests, [onePass, "the first pass"], 15);
}

async function commonWord(): Promise<Row> {
  const bot = new LiveBot({ groups: 500, shared: 500 });
  await bot.filled();
  const page = (): Promise<number> =>
    bot.requestsFor(async () => verify("Hits", (await bot.find("ordinary")).length, PAGE));
  const unfed = await page();
  await bot.say("g7", "live talk");
  const requests = await page().finally(() => bot.close());
  return row(
    `Requests: ${PAGE} hits for a common word, 500 shared groups`,
    requests,
    [unfed, "without live messages"],
    60,
  );
}

async function reconnect(): Promise<Row> {
  const people = Array.from({ length: 10_000 }, (_, at) => `person${at}`);
  const fake = new FakeDmwork({ rateLimits: false });
  for (const uid of people) fake.addPerson(uid);
  fake.addBot("bot_a", { owner: "person0", friends: people });
  await fake.listen();
  const stopping = new AbortController();
  const client = new DmworkClient({ apiUrl: fake.apiUrl, botToken: fake.botToken, retries: 0 });
  let [heard, catchUps] = [0, 0];
  const options = {
    signal: stopping.signal,
    onStatus: ({ type }: { type: string }) => void (catchUps += Number(type === "caught_up")),
  };
  const listening = (async (): Promise<void> => {
    for await (const _ of listen(client, options)) heard++;
  })();
  await eventually("the socket", () => catchUps === 1);
  for (const uid of people) fake.post(uid, "user:bot_a", "hello");
  await eventually("every DM", () => heard === people.length);
  // The listener acknowledges these events over some minutes, and those requests are no part of a reconnect.
  for await (const { event_id } of client.events.all()) await client.events.ack(event_id);

  const requestsAfterDrop = async (): Promise<number> => {
    const [before, heardBefore] = [catchUps, heard];
    fake.sockets.drop();
    fake.clearRecords();
    fake.post("person1", "user:bot_a", "missed");
    await eventually("the catch-up", () => catchUps > before && heard > heardBefore, 600_000);
    return fake.requests.filter(({ operation }) => operation !== "ackEvent").length;
  };
  const requests = await requestsAfterDrop();
  fake.fault("listEvents", { kind: "reset" }, { times: 1 });
  const unaided = await requestsAfterDrop();
  stopping.abort();
  await Promise.all([listening, fake.close()]);
  return row("Requests: a reconnect with 10,000 known DMs", requests, [unaided, "when the event queue fails"], 200);
}

const PARTS: Record<string, () => Promise<Row | Row[]>> = {
  "rare-word": rareWord,
  "large-bot": largeBot,
  "200-threads": () => manyThreads(200, 0),
  "archived-threads": () => manyThreads(200, 150),
  "2000-threads": () => manyThreads(2000, 0),
  "common-word": commonWord,
  reconnect,
};

const rows: (Row | Row[])[] = [];
for (const [name, measure] of Object.entries(PARTS)) if (isPicked(name)) rows.push(await measure());
print(rows.flat());
