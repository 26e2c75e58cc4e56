export interface MediaBase {
  apiUrl: string;
  /** Where relative paths are served, if not through the API's download route. */
  cdnUrl?: string | undefined;
}

function escapeSegment(segment: string): string {
  // A path may arrive escaped already, or with a file name as it was typed.
  return segment.replace(/%(?![0-9a-f]{2})|[^\w.~%-]+/giu, (text) => encodeURIComponent(Buffer.from(text).toString()));
}

/** The full address of a payload's `url`, or `undefined` when it is neither a web address nor a storage path. */
export function resolveMediaUrl(url: string, { apiUrl, cdnUrl }: MediaBase): string | undefined {
  if (/^https?:\/\//i.test(url)) return URL.canParse(url) ? new URL(url).href : undefined;
  if (/^[a-z][a-z\d+.-]*:/i.test(url)) return undefined;
  const segments = url.replace(/^\/*(file\/(preview\/)?)?/, "").split("/");
  // A sender writes this path, and dots would lead it to another route, with the bot's token attached.
  if (segments.some((segment) => /^(\.|%2e){0,2}$|%2f|%5c|\\/i.test(segment))) return undefined;
  const base = cdnUrl ? cdnUrl.replace(/\/+$/, "") : `${apiUrl}/v1/bot/file/download`;
  return `${base}/${segments.map(escapeSegment).join("/")}`;
}
