import { unescape } from "node:querystring";

export interface MediaBase {
  apiUrl: string;
  /** Where relative paths are served, if not through the API's download route. */
  cdnUrl?: string | undefined;
}

function escapeSegment(segment: string): string {
  // A path may arrive escaped already, or with a file name as it was typed.
  return segment.replace(/%(?![0-9a-f]{2})|[^\w.~%-]+/giu, (text) => encodeURIComponent(Buffer.from(text).toString()));
}

export function isWebUrl(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url);
}

/**
 * The full address of a payload's `url`, or `undefined` when it is neither a web address nor a storage path.
 *
 * @example
 * if (message.payload.type === PayloadType.FILE) console.log(resolveMediaUrl(message.payload.url, client));
 */
export function resolveMediaUrl(url: string, { apiUrl, cdnUrl }: MediaBase): string | undefined {
  if (isWebUrl(url)) return new URL(url).href;
  if (typeof url !== "string" || /^[a-z][a-z\d+.-]*:/i.test(url)) return undefined;
  const segments = url.replace(/^\/*(file\/(preview\/)?)?/, "").split("/");
  // A sender writes this path, and dots would lead it to another route, with the bot's token attached.
  if (segments.some((segment) => /^(\.|%2e){0,2}$|%2f|%5c|\\/i.test(segment))) return undefined;
  const base = cdnUrl ? cdnUrl.replace(/\/+$/, "") : `${apiUrl}/v1/bot/file/download`;
  return `${base}/${segments.map(escapeSegment).join("/")}`;
}

export interface DownloadRoute {
  id: "downloadFile" | "downloadBotFile";
  path: string;
  filename: string | undefined;
}

/** The download route that an address names. No other address gets the token, not even one on the API's origin. */
export function downloadRouteOf(address: string, apiUrl: string): DownloadRoute | undefined {
  const { origin, pathname, searchParams } = new URL(address);
  const url = origin + pathname;
  for (const [id, prefix] of [
    ["downloadFile", `${apiUrl}/v1/bot/file/download/`],
    ["downloadBotFile", `${apiUrl}/v1/botfile/`],
  ] as const) {
    if (!url.startsWith(prefix)) continue;
    return { id, path: unescape(url.slice(prefix.length)), filename: searchParams.get("filename") ?? undefined };
  }
  return undefined;
}
