// How the time of an overview and of a count grows with their period, and how long they keep the main thread.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { ASKER, LoadedChat } from "./loaded-chat.ts";
import { interleaved, millis, NO_TARGET, print, type Row, timed, times, verify } from "./measure.ts";
import type { Conversation } from "./retrieval-data.ts";
import { Corpus } from "./search-corpus.ts";
import { dataOf } from "./world.ts";

const [GROUPS, MESSAGES, SHORT] = [20, 100_000, 10_000];
const START = Date.parse("2026-01-01T00:00:00Z");
/** The time for each message may differ by this much between the two periods, since they are timed on a shared machine. */
const SLACK = 1.25;

const timeOf = (number: number): string => new Date(START + number * 30_000).toISOString();

const corpus = new Corpus(GROUPS * 100);
const conversations = Array.from({ length: GROUPS }, (_, group): Conversation => {
  const messages = Array.from({ length: MESSAGES / GROUPS }, (_, at) => {
    const { words, isEnglish, speaker } = corpus.wordsOf(group, at);
    const mentions = at % 3 === 0 ? [`person${corpus.wordsOf(group, at - 2).speaker}`] : undefined;
    const text = words.join(isEnglish ? " " : "") + (at % 7 === 0 ? "?" : "");
    return { id: String(at), speaker: `person${speaker}`, text, time: timeOf(at * GROUPS + group), mentions };
  });
  return { id: String(group), messages, questions: [] };
});

async function rowsOf(name: string, totalSince: (since: string) => Promise<number>): Promise<Row[]> {
  const run = (messages: number) => (): Promise<number> =>
    timed(async () => verify("Messages", await totalSince(timeOf(MESSAGES - messages)), messages));
  const { long, short } = await interleaved({ rounds: 3, warmUp: 1 }, { long: run(MESSAGES), short: run(SHORT) });
  const stalls = monitorEventLoopDelay({ resolution: 1 });
  stalls.enable();
  const whole = await run(MESSAGES)();
  stalls.disable();
  const [growth, stall] = [MESSAGES / SHORT, stalls.max / 1e6];
  return [
    {
      work: `${name} over 100,000 messages`,
      measured: millis(long),
      baseline: `${millis(short)} over their last 10,000`,
      ratio: times(long / short),
      target: `≤ ${times(growth * SLACK)}`,
      met: long / short <= growth * SLACK,
    },
    {
      work: `${name} over 100,000 messages: the longest stall`,
      measured: millis(stall),
      baseline: `${millis(whole)}, the whole call`,
      ratio: times(stall / whole),
      ...NO_TARGET,
    },
  ];
}

print(
  await new LoadedChat(conversations).use(async ({ recall }) => [
    ...(await rowsOf(
      "An overview",
      async (since) => dataOf(await recall.search({ ...ASKER, since, overview: true })).total,
    )),
    ...(await rowsOf(
      "A count",
      async (since) => dataOf(await recall.search({ ...ASKER, since, countBy: "day" })).total,
    )),
  ]),
);
