import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { quoteIds } from "../../src/util/json.ts";
import { recordedSituation } from "./recorded-situation.ts";

const FOLDER = new URL("../recordings/http/", import.meta.url);

/** Routes for people and operators, which the Bot API's description leaves out. */
const NOT_FOR_BOTS = ["token route refuses a bot token", "mint refuses a bot token"];

/** Fields whose values are the same in every run, so the fake must give the very same. */
const EXACT = new Set(
  `status code http_status details message msg ok added removed skipped_bots version cleared count total truncated
   start_message_seq end_message_seq pull_mode has_more snippet message_kind result_type sender_id effective no_mention
   group_allow_no_mention enabled limits actions elements inputs profiles context has_context contentType
   contentDisposition maxFileSize size robot_id im_token owner_uid grantor_uid persona_prompt value event_type
   event_data member_count message_count last_message_content creator_uid kind`.split(/\s+/),
);

const OVERSIZED = {
  "too large": (base) => ({ ...base, payload: { type: 1, content: "x".repeat(2_100_000) } }),
  "write too much": () => ({ content: "x".repeat(10_241) }),
};

function outline(value, key = "") {
  if (EXACT.has(key) && (key !== "message" || typeof value === "string")) return value;
  if (Array.isArray(value)) {
    const kinds = new Map(value.map((item) => outline(item)).map((kind) => [JSON.stringify(kind), kind]));
    return [...kinds.keys()].sort((a, b) => a.localeCompare(b)).map((text) => kinds.get(text));
  }
  if (value === null || typeof value !== "object") return value === null ? null : typeof value;
  const keys = Object.keys(value).sort();
  return Object.fromEntries(keys.map((name) => [name, name === "steps" ? "steps" : outline(value[name], name)]));
}

/** Plain `JSON.parse`, so that an id written as a bare number differs from one written as a string. */
function read(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A page of history in full, but for ids and times. */
function history(text) {
  return JSON.parse(quoteIds(text)).messages.map(({ message_seq, from_uid, channel_id, expire, header, payload }) => {
    const plain = Buffer.from(payload, "base64").toString();
    const { type, event, visibles, space_id } = read(plain) ?? { type: plain };
    return { message_seq, from_uid, channel_id, expire, header, type, event, visibles, space_id };
  });
}

function bodyOf(name, { body, rawBody, multipart, bodyNote }, translate) {
  if (bodyNote) return JSON.stringify(OVERSIZED[name]({ channel_id: "any", channel_type: 2 }));
  if (!multipart) return rawBody ?? (body && translate(JSON.stringify(body)));
  const form = new FormData();
  for (const [field, part] of Object.entries(multipart)) {
    form.set(field, typeof part === "string" ? part : new File([part.text], part.filename, { type: part.contentType }));
  }
  return form;
}

for (const file of readdirSync(FOLDER).filter((name) => name.endsWith(".json"))) {
  const area = file.replace(".json", "");
  const exchanges = JSON.parse(readFileSync(new URL(file, FOLDER), "utf8"));

  describe(`the fake answers as the real server did: ${area}`, () => {
    /** Replays the area's requests in order, since each finds what the earlier ones left. */
    async function replayUpTo(last) {
      const { fake, arrange } = recordedSituation(area);
      // What the real server made up, and what the fake made up in its place.
      const aliases = new Map();
      const translate = (text) => [...aliases].reduce((all, [real, ours]) => all.replaceAll(real, ours), text);
      for (const { name, request, response: real } of exchanges) {
        const undo = await arrange[name]?.(aliases);
        const query = request.query ? `?${new URLSearchParams(request.query)}` : "";
        const { method } = request;
        const headers = new Headers(request.headers);
        // The recording leaves the boundary out.
        if (request.multipart) headers.delete("content-type");
        const body = bodyOf(name, request, translate);
        const answer = await fake.fetch(fake.apiUrl + translate(request.path) + query, { method, headers, body });
        const text = await answer.text();
        if (name === last) return { answer, text };
        if (typeof undo === "function") undo();
        const [theirs, ours] = [real.body, text].map((json) => read(quoteIds(json)));
        for (const pick of [(it) => it?.short_id, (it) => it?.webhook_id, (it) => it?.pagination?.next_cursor]) {
          if (pick(theirs) && pick(ours)) aliases.set(pick(theirs), pick(ours));
        }
        if (area === "groups" && name === "create") aliases.set(theirs.group_no, ours.group_no);
      }
    }

    test.each(exchanges.filter(({ name }) => !NOT_FOR_BOTS.includes(name)))("$name", async ({ name, response }) => {
      const { answer, text } = await replayUpTo(name);
      expect(answer.status).toBe(response.status);
      const real = read(response.body);
      if (real !== undefined) expect(outline(read(text))).toEqual(outline(real));
      if (response.status === 404 && real === undefined) expect(text).toBe(response.body);
      if (real?.messages) expect(history(text)).toEqual(history(response.body));
      if (real?.results)
        expect(read(text).results.map((it) => it.message?.payload)).toEqual(
          real.results.map((it) => it.message?.payload),
        );
      if (Array.isArray(real?.data)) {
        const sequences = ({ data }) => data.map((hit) => (hit.message ?? hit).message_seq);
        expect(sequences(read(text))).toEqual(sequences(real));
      }
      for (const [header, value] of Object.entries(response.headers)) {
        if (/^(x-ratelimit|retry-after|content-language)/.test(header))
          expect(answer.headers.get(header), header).toBe(value);
      }
      if (response.headers.location) {
        const place = (url) => decodeURIComponent(url.replace(/^http:\/\/[^/]+/, ""));
        expect(place(answer.headers.get("location"))).toBe(place(response.headers.location));
      }
    });
  });
}
