// The process under test: every account of the config, each in the plugin's own loop. `Subject` starts it.
import { createHook } from "node:async_hooks";
import { readFileSync } from "node:fs";
import { registerHooks } from "node:module";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { OpenClawConfig } from "openclaw/plugin-sdk/channel-core";
import type { Usage } from "./wire.ts";

// Unlike process.getActiveResourcesInfo(), this also counts what does not keep the process alive.
const resources = { TCPWRAP: new Set<number>(), Timeout: new Set<number>() };
createHook({
  trackPromises: false,
  init(id, type) {
    if (type === "TCPWRAP" || type === "Timeout") resources[type].add(id);
  },
  destroy(id) {
    resources.TCPWRAP.delete(id);
    resources.Timeout.delete(id);
  },
}).enable();

async function measure(collections: number): Promise<Usage> {
  for (let round = 0; round < collections; round++) {
    gc?.();
    await nextTurn();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return {
    heapBytes: heapUsed + external,
    rssBytes: rss,
    sockets: resources.TCPWRAP.size,
    timers: resources.Timeout.size,
  };
}

registerHooks({
  resolve(specifier, context, next) {
    const isInbox = specifier.endsWith("/realtime/inbox.ts") && context.parentURL?.includes("/src/plugin/");
    return next(isInbox ? new URL("quick-inbox.ts", import.meta.url).href : specifier, context);
  },
});
const { listAccountIds, resolveAccount } = await import("../../src/plugin/config/accounts.ts");
const { runAccount } = await import("../../src/plugin/monitor.ts");
const { standInRuntime } = await import("./host.ts");

const config: OpenClawConfig = JSON.parse(readFileSync(process.env["OPENCLAW_CONFIG_PATH"] ?? "", "utf8"));
const runtime = standInRuntime(config, Number(process.argv[2]));
const stopping = new AbortController();
process.on("message", (collections: number) => void measure(collections).then((usage) => process.send?.(usage)));
// That is how the parent stops it, and also what happens if the parent dies.
process.on("disconnect", () => stopping.abort());
if (!process.connected) stopping.abort();

await Promise.all(
  listAccountIds(config).map((accountId) => {
    let status = { accountId };
    const context = {
      cfg: config,
      accountId,
      account: resolveAccount(config, accountId),
      abortSignal: stopping.signal,
      runtime: { log: console.log, error: console.error, exit: (code: number) => process.exit(code) },
      getStatus: () => status,
      setStatus: (next: typeof status) => void (status = next),
    };
    return runAccount(context, runtime);
  }),
);
