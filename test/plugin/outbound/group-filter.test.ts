import { expect, test } from "vitest";
import { outbound } from "../../../src/plugin/outbound/adapter.ts";
import { cfg, freshForEachTest, said, start } from "../running.ts";

freshForEachTest();

const OFFERED = [
  { text: "secret trace", isStatusNotice: true },
  { text: "secret fallback", isFallbackNotice: true },
  { text: "which one?", channelData: { askUser: {} } },
  { text: "the answer" },
  { text: "secret command failed", isError: true },
  { text: "⚙️ Compaction failed: secret endpoint", isStatusNotice: true },
];

test.each([
  ["group:g2", ["which one?", "the answer", ...Array(2).fill(expect.stringContaining("A step went wrong"))]],
  ["user:ann", OFFERED.map(({ text }) => text)],
])("of a run that the host queued or resumed, %s gets %j", async (to, texts) => {
  await start({ locale: "en" });
  for (const offered of OFFERED) {
    const payload = outbound.normalizePayload({ payload: offered, cfg });
    const context = { cfg, to, text: payload.text };
    await (payload.channelData ? outbound.sendPayload({ ...context, payload }) : outbound.sendText(context));
  }
  expect(said().map(({ text }) => text)).toEqual(texts);
});
