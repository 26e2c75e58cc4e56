import { fetchWithSsrFGuard } from "openclaw/plugin-sdk/ssrf-runtime";
import { resolveMediaUrl } from "../../client/media-url.ts";
import type { Download } from "../../client/storage.ts";
import type { Bot } from "../bot.ts";

/** The apps give a file's full address, which may be private. The download route redirects any path to the same storage. */
async function storageOf(bot: Bot, signal: AbortSignal | undefined): Promise<string | undefined> {
  return (bot.storageUrl ??= await bot.client.files
    .locate("chat/storage", { signal, timeoutMs: 5000 })
    .catch(() => undefined));
}

/**
 * Opens a file whose address a sender or a model chose, through the host's guard against private addresses. The token
 * goes only to the API's download route, and the storage that this route names is trusted because the server named it.
 */
export async function withDownload<Value>(
  bot: Bot,
  url: string,
  limits: { maxBytes: number; timeoutMs: number; signal: AbortSignal | undefined },
  use: (download: Download) => Promise<Value>,
): Promise<Value> {
  const { client } = bot;
  const { apiUrl, cdnUrl, mediaOrigins } = bot.settings;
  const address = await client.files.locate(url, { cdnUrl, signal: limits.signal });
  const storage = address === resolveMediaUrl(url, { apiUrl, cdnUrl }) ? await storageOf(bot, limits.signal) : address;
  const trusted = [apiUrl, cdnUrl, storage].flatMap((base) => (base ? [new URL(base).origin] : []));
  const policy = { allowedOrigins: [...trusted, ...mediaOrigins] };
  const releases: (() => Promise<void>)[] = [];
  const fetch = async (target: string, init: RequestInit): Promise<Response> => {
    const { response, release } = await fetchWithSsrFGuard({
      url: target,
      init,
      policy,
      signal: init.signal ?? undefined,
      auditContext: "dmwork-media",
    });
    releases.push(release);
    return response;
  };
  try {
    const download = await client.files.download(address, { ...limits, fetch });
    try {
      return await use(download);
    } finally {
      if (!download.body.locked) await download.body.cancel().catch(() => undefined);
    }
  } finally {
    await Promise.allSettled(releases.map((release) => release()));
  }
}
