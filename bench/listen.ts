import { DmworkClient, listen } from "../src/index.ts";
import { count, interleaved, isPicked, NO_TARGET, print, type Row, times, verify } from "./measure.ts";
import { startServer } from "./servers/process.ts";
import { bare, runLoop, sdk, tuned } from "./socket-loops.ts";
import { TOKEN } from "./world.ts";

/** Enough for a run of half a second or more: a shorter one mostly measures its own warming up. */
const SIZES = [
  { name: "200 B", bytes: 200, messages: 40_000, sdkMessages: 3000 },
  { name: "4 KB", bytes: 4096, messages: 16_000, sdkMessages: 800 },
  { name: "64 KB", bytes: 65_536, messages: 2400, sdkMessages: 50 },
];
const ENVELOPE_BYTES = JSON.stringify({ type: 1, content: "" }).length;

type Consumer = (url: string, onText: (text: string) => void) => Promise<() => unknown>;

const server = await startServer<{ acks: number }>("socket.ts", {});
const client = new DmworkClient({ apiUrl: server.url, botToken: TOKEN });

const ours: Consumer = async (wsUrl, onText) => {
  const stop = new AbortController();
  const ended = (async () => {
    for await (const { payload } of listen(client, { wsUrl, signal: stop.signal })) onText(payload.content as string);
  })();
  return () => (stop.abort(), ended);
};

/** Messages a second, from the first to the last. */
async function rateOf(consumer: Consumer, bytes: number, messages: number): Promise<number> {
  globalThis.gc?.();
  let seen = 0;
  let startedAt = 0;
  let finish: (end: { at: number; text: string }) => void;
  const finished = new Promise<{ at: number; text: string }>((resolve) => (finish = resolve));
  const close = await consumer(`${server.url}/${bytes}/${messages}`, (text) => {
    if (++seen === 1) startedAt = performance.now();
    if (seen === messages) finish({ at: performance.now(), text });
  });
  const { at, text } = await finished;
  verify("Bytes in the last payload", Buffer.byteLength(text) + ENVELOPE_BYTES, bytes);
  verify("Acknowledgements", (await server.report()).acks, messages);
  await close();
  return ((messages - 1) / (at - startedAt)) * 1000;
}

const rows: Row[] = [];
for (const { name, bytes, messages, sdkMessages } of SIZES.filter((size) => isPicked(size.name))) {
  const rates = await interleaved(
    { rounds: 7, warmUp: 1 },
    {
      ours: () => rateOf(ours, bytes, messages),
      bare: () => rateOf((url, onText) => runLoop(bare, url, onText), bytes, messages),
      tuned: () => rateOf((url, onText) => runLoop(tuned, url, onText), bytes, messages),
      sdk: () => rateOf((url, onText) => runLoop(sdk, url, onText), bytes, sdkMessages),
    },
  );
  const beside = (label: string, rate: number): Row => ({
    work: `Messages through listen, ${name}`,
    measured: `${count(rates.ours)}/s`,
    baseline: `${count(rate)}/s, ${label}`,
    ratio: times(rates.ours / rate),
    ...NO_TARGET,
  });
  rows.push(
    { ...beside("a bare loop", rates.bare), target: "≥ 0.8×", met: rates.ours >= 0.8 * rates.bare },
    beside("a tuned bare loop", rates.tuned),
    beside("wukongimjssdk", rates.sdk),
  );
}
print(rows);
server.stop();
// wukongimjssdk starts a timer that nothing can stop.
process.stdout.write("", () => process.exit());
