import { expect, test } from "vitest";
import { parseTarget } from "../../src/client/target.ts";
import { ThreadNews } from "../../src/search/fetch/thread-news.ts";
import { KnownThreads } from "../../src/search/indexer/known-threads.ts";

const HOUR = 3_600_000;
const THREAD = parseTarget("group:g1____t0");
const hoursAgo = (hours) => new Date(Date.now() - hours * HOUR).toISOString().slice(0, 19).replace("T", " ");

/** Six threads, each indexed up to its fifth message. With no `listed`, the list shows none of them. */
function isQuiet({ listed, drift, isLive = false, checkedHoursAgo = 0 }) {
  const checkedAt = Date.now() - checkedHoursAgo * HOUR;
  const coverage = { root: "group:g1", spans: [[1, 5]], checkedAt, liveSeq: 0 };
  const indexed = Array.from({ length: 6 }, (_, at) => ({ ...coverage, target: `group:g1____t${at}` }));
  const memory = new KnownThreads();
  if (listed) memory.note(THREAD, listed);
  if (drift !== undefined) memory.noteDrift(THREAD, drift);
  return new ThreadNews({ sightingOf: () => listed }, memory, indexed, isLive ? 1 : Infinity).isQuiet(THREAD);
}

test.each([
  ["its count is its newest sequence", { listed: { count: 5 } }, true],
  ["its count is higher, whatever its time says", { listed: { count: 6, lastMessageAt: hoursAgo(99) } }, false],
  ["its count is lower, and its time is old in any zone", { listed: { count: 4, lastMessageAt: hoursAgo(16) } }, true],
  [
    "its count is lower, and its time may be a western zone's",
    { listed: { count: 4, lastMessageAt: hoursAgo(11) } },
    false,
  ],
  ["its count is off by as much as before", { listed: { count: 3 }, drift: -2 }, true],
  ["a count that was behind has reached the sequence", { listed: { count: 5 }, drift: -2 }, false],
  ["the server keeps no count", { listed: { count: 0 }, drift: -5 }, false],
  ["the server keeps no count, but the socket is heard", { listed: {}, isLive: true }, true],
  ["many are unlisted, and were checked today", { checkedHoursAgo: 5 }, true],
  ["many are unlisted, and may have talked and been archived since", { checkedHoursAgo: 30 }, false],
])("whether a thread is spared a request when %s", (_, state, expected) => {
  expect(isQuiet(state)).toBe(expected);
});
