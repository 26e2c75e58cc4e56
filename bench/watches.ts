import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { PluginRuntime } from "openclaw/plugin-sdk/channel-core";
import { DmworkClient } from "../src/index.ts";
import { Bot } from "../src/plugin/bot.ts";
import { resolveAccount, usable } from "../src/plugin/config/accounts.ts";
import { Pipeline } from "../src/plugin/inbound/pipeline.ts";
import { Watcher } from "../src/plugin/watches/watcher.ts";
import { documentOf } from "../src/search/text/document.ts";
import { Matcher } from "../src/search/text/matcher.ts";
import { parseQuery } from "../src/search/text/query.ts";
import { fold } from "../src/search/text/tokens.ts";
import { FakeDmwork } from "../src/testing/index.ts";
import { count, interleaved, NO_TARGET, print, times, verify } from "./measure.ts";
import { Corpus, GROUPS } from "./search-corpus.ts";

const [WATCHES, MESSAGES, MESSAGES_ONE_BY_ONE] = [1000, 5000, 20];

const stateDir = mkdtempSync(join(tmpdir(), "dmwork-bench-"));
process.env["OPENCLAW_STATE_DIR"] = stateDir;
const fake = FakeDmwork.sample({ rateLimits: false });
const { apiUrl, botToken, fetch } = fake;
// With `requireMention` set for the group, the plugin does not ask the server for the group's own preference.
const settings = { apiUrl, botToken, search: { backend: "off" }, groups: { "*": { requireMention: true } } };
const cfg = { channels: { dmwork: settings } };
const identity = { botId: "bot_a", botName: "Pip", ownerUid: "olga" };
const bot = new Bot(usable(resolveAccount(cfg, "default")), {
  client: new DmworkClient({ apiUrl, botToken, fetch }),
  identity,
});
const stopping = new AbortController();
// No message here starts a turn, so nothing reaches the host.
const running = { bot, identity, runtime: {} as PluginRuntime, config: () => cfg, signal: stopping.signal };
const pipeline = new Pipeline(running);
const watcher = new Watcher(running, pipeline);

const corpus = new Corpus(GROUPS);
const messages = Array.from({ length: MESSAGES }, (_, at) => corpus.message(1, at + 1));
const talk = fold(messages.map((message) => documentOf(message)?.text).join("\n"));
// Words of the same language as the talk, of which it happens to have none.
const queries = [corpus.chinese, corpus.english].flatMap((words) =>
  words
    .slice(-10 * WATCHES)
    .filter((word) => !talk.includes(fold(word)))
    .slice(0, WATCHES / 2),
);
const jobs = queries.map((prompt, at) => {
  const maker = { maker: `p${at}`, target: `user:p${at}` };
  return { id: `w${at}`, apiUrl, botId: "bot_a", ...maker, prompt, timeZone: "UTC", due: 0, watch: {} };
});
verify("Watches", jobs.length, WATCHES);

/** In microseconds for each message. */
async function processorTime(messageCount: number, work: () => unknown): Promise<number> {
  globalThis.gc?.();
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / messageCount;
}

let requests = 0;

async function takeIn(watches: typeof jobs): Promise<number> {
  await bot.schedules.change(() => watches);
  let finished = 0;
  const done = async (): Promise<void> => {
    finished++;
  };
  const take = async (some: typeof messages): Promise<void> => {
    for (const message of some) pipeline.take(watcher.hear({ message, caughtUp: false, done }));
    await pipeline.drained();
  };
  // The first message after a change reads the watches.
  await take(messages.slice(0, 1));
  fake.clearRecords();
  const micros = await processorTime(MESSAGES, () => take(messages));
  verify("Messages taken in", finished, MESSAGES + 1);
  requests += fake.requests.length;
  return micros;
}

const matchers = queries.map((query) => new Matcher(parseQuery(query)));
const tryEach = (): void => {
  const texts = messages.slice(0, MESSAGES_ONE_BY_ONE).map((message) => documentOf(message)?.text ?? "");
  verify("Matches", texts.flatMap((text) => matchers.filter((it) => it.score(text) > 0)).length, 0);
};

await bot.recall.directory.groups.all();
await Promise.all(["g1", "g2"].map((groupNo) => bot.recall.directory.members.recent(groupNo)));
const { many, one, none, each } = await interleaved(
  { rounds: 11, warmUp: 2 },
  {
    many: () => takeIn(jobs),
    one: () => takeIn(jobs.slice(0, 1)),
    none: () => takeIn([]),
    each: () => processorTime(MESSAGES_ONE_BY_ONE, tryEach),
  },
);

// The same watches do fire, so the runs above had them in force.
await bot.schedules.change(() => jobs);
const match = {
  message: { ...corpus.message(1, 1), payload: { type: 1 as const, content: queries[0] ?? "" } },
  caughtUp: false,
  done: async () => undefined,
};
verify("A match is heard", watcher.hear(match) !== match, true);
stopping.abort();
await bot.close();
rmSync(stateDir, { recursive: true, force: true });

const micros = (value: number): string => `${value < 100 ? value.toPrecision(3) : count(value)} µs`;
const work = "Processor time of a message that matches none of 1,000 watches";
print([
  { work, measured: micros(many), baseline: `${micros(none)}, with no watch`, ratio: times(many / none), ...NO_TARGET },
  {
    work,
    measured: micros(many),
    baseline: `${micros(one)}, with one watch`,
    ratio: times(many / one),
    target: "≤ 1.5×",
    met: many <= 1.5 * one,
  },
  {
    work,
    measured: micros(many),
    baseline: `${micros(each)}, trying each watch in turn`,
    ratio: times(many / each),
    ...NO_TARGET,
  },
  {
    work: "Requests: those messages",
    measured: count(requests),
    baseline: "",
    ratio: "",
    target: "0",
    met: requests === 0,
  },
]);
