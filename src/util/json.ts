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
