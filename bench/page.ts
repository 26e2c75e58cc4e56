import { DmworkClient } from "../src/client/client.ts";
import { interleaved, millis, NO_TARGET, print, timed, times, verify } from "./measure.ts";
import { bareHistory, startApi, TOKEN } from "./world.ts";

const PAGE = 200;

const api = await startApi({ groups: 10, latencyMs: 0, canned: true });
// The server has no limit here, and the client must not wait for one.
const client = new DmworkClient({ apiUrl: api.url, botToken: TOKEN, rateLimit: { perSecond: 1e6, burst: 1e6 } });

function timedPage(fetchPage: () => Promise<unknown[]>): () => Promise<number> {
  return () => timed(async () => verify("Messages", (await fetchPage()).length, PAGE));
}

try {
  const { checked, bare, decoded } = await interleaved(
    { rounds: 1000, warmUp: 200 },
    {
      checked: timedPage(async () => (await client.historyPage("group:g0", { limit: PAGE })).messages),
      bare: timedPage(() => bareHistory(api, PAGE)),
      decoded: timedPage(async () =>
        (await bareHistory(api, PAGE)).map(({ payload }) => JSON.parse(Buffer.from(payload, "base64").toString())),
      ),
    },
  );
  const baselines = { "fetch and JSON.parse": bare, "the same and each payload decoded": decoded };
  print(
    Object.entries(baselines).map(([name, ms]) => ({
      work: `A checked ${PAGE}-message page`,
      measured: millis(checked),
      baseline: `${millis(ms)}, ${name}`,
      ratio: times(checked / ms),
      ...NO_TARGET,
    })),
  );
} finally {
  api.stop();
}
