import { fetchWithSsrFGuard } from "openclaw/plugin-sdk/ssrf-runtime";
import { resolveMediaUrl } from "../../client/media-url.ts";
import type { Download } from "../../client/storage.ts";
import type { Bot } from "../bot.ts";

/**
 * Opens a file whose address a sender or a model chose, through the host's guard against private addresses. The token
 * goes only to the API's download route, and the storage that this route names is trusted because the server named it.
 */
export async function withDownload<Value>(
  { client, settings }: Bot,
  url: string,
  limits: { maxBytes: number; timeoutMs: number; signal: AbortSignal | undefined },
  use: (download: Download) => Promise<Value>,
): Promise<Value> {
  const { apiUrl, cdnUrl, mediaOrigins } = settings;
  const address = await client.files.locate(url, { cdnUrl, signal: limits.signal });
  const storage = address === resolveMediaUrl(url, { apiUrl, cdnUrl }) ? undefined : address;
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
