// Inside a JSON string a quote is always escaped, so a bare `{"` or `,"` before such a name starts a real key.
const BARE_ID = /([{,]\s*"(?:[a-z_]{1,32}_)?message_id"\s*:\s*)(-?\d+)(?=\s*[,}])/g;

/** Puts quotes around the 64-bit ids in JSON text, which `JSON.parse` would round. */
export function quoteIds(json: string): string {
  return json.includes('message_id"') ? json.replace(BARE_ID, '$1"$2"') : json;
}

/** `JSON.parse` with exact ids. Gives `undefined` for text that is not JSON. */
export function parseJson(json: string): unknown {
  try {
    return JSON.parse(quoteIds(json));
  } catch {
    return undefined;
  }
}

/** A JSON value with each of its texts rewritten, in the order in which they stand. Keys stay as they are. */
export function mapTexts<Value>(value: Value, rewrite: (text: string) => string): Value;
export function mapTexts(value: unknown, rewrite: (text: string) => string): unknown {
  if (typeof value === "string") return rewrite(value);
  if (Array.isArray(value)) return value.map((inner) => mapTexts(inner, rewrite));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, mapTexts(inner, rewrite)]));
}
