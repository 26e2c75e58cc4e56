import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ANN, revokeCommand } from "../../recall/harness.ts";
import { addTeam } from "../../support/chat.ts";
import { comparable, DAY, now } from "../harness.ts";
import { filler, library, withTexts } from "./harness.ts";

const TEXTS = ["The okapi build is red.", "okapi okapi", "部署方案", "INC-4821 again", `build ${filler(30)} okapi red`];
const ELSEWHERE = {
  left: "group:left",
  "opted out": "group:opted",
  foreign: "group:foreign",
  "deleted thread": "group:team____gone",
};
const HIDING = ["restricted", "burnt", "expired", "revoked", "before joining", ...Object.keys(ELSEWHERE)];

const line = fc.record({
  text: fc.constantFrom(...TEXTS),
  isFile: fc.constantFrom(true, true, false),
  hiding: fc.option(fc.constantFrom(...HIDING), { nil: undefined, freq: 2 }),
  /** For a hidden file: whether the index has yet to read it, or has given it up. Neither may show in a note. */
  state: fc.constantFrom("read", "read", "waiting", "incomplete"),
});

const REQUESTS = [
  { query: "okapi", limit: 3 },
  { query: "okapi red", has: "file" },
  { query: "INC4821" },
  { query: "zqsecret" },
  { query: "部署", target: "team", compact: true },
  { query: "okapi", countBy: "conversation" },
  { question: "Why is the okapi build red?", also: ["部署"] },
  { question: "Which document has zqsecret or INC-4821?", has: "file" },
];

/** The answers to every request, with the files that Ann may not see or without them. */
async function answers(lines, withHidden) {
  const shelf = library();
  const { fake } = shelf;
  const target = addTeam(fake, "team");
  for (const groupNo of ["left", "opted", "foreign"]) addTeam(fake, groupNo);
  fake.removeMember("foreign", "ann", { silent: true });
  fake.addThread("team____gone", { name: "Gone", silent: true });
  fake.removeMember("team", "ann", { silent: true });
  fake.addMember("team", ["ann"], { joinedAt: now() - 4 * DAY, silent: true });
  const [shown, revocations, states] = [[], [], new Map()];
  const isEarly = ({ hiding }) => Number(hiding === "before joining");
  for (const [at, { text, isFile, hiding, state }] of lines.toSorted((a, b) => isEarly(b) - isEarly(a)).entries()) {
    if (hiding && !withHidden) continue;
    const marks = { restricted: { visibles: ["bob", "bot_a"] }, burnt: { flame: 1 } }[hiding];
    const timestamp = now() - (hiding === "before joining" ? 7 : 3) * DAY + 60 * at;
    const options = { timestamp, expire: hiding === "expired" ? 5 : 0, silent: true };
    const place = { target: ELSEWHERE[hiding] ?? target, from: "bob", marks };
    const posted =
      hiding || isFile
        ? shelf.share(`${at}.txt`, hiding ? `${text} zqsecret` : text, { ...place, ...options })
        : fake.post("bob", target, text, options);
    if (hiding) states.set(posted.message_id, state);
    else shown.push(posted.message_seq);
    if (hiding === "revoked") revocations.push(revokeCommand("bob", target, posted));
  }
  const stateOf = ({ message_id }) => states.get(message_id) ?? "read";
  const { recall } = await withTexts(shelf, { groups: { team: { sinceJoin: true } }, stateOf });
  // The cache and the index now hold what is about to stop being true.
  await recall.search({ ...ANN, query: "okapi" });
  for (const command of revocations) await recall.learnFrom(command);
  fake.removeMember("left", "ann", { silent: true });
  fake.setMd("opted", "crossChannelQueryable: false", { silent: true });
  fake.deleteThread("team____gone");

  const results = [];
  for (const request of REQUESTS) results.push(await recall.search({ ...ANN, ...request }));
  await recall.close();
  // Hidden messages take up sequences, ids and folders, so a message is known by its place among the visible ones.
  const renumber = function (key, value) {
    if (["cursor", "message_id", "mediaUrl"].includes(key)) return undefined;
    return key === "seq" && (this.target ?? target) === target ? shown.indexOf(value) : value;
  };
  return JSON.parse(JSON.stringify(results.map(comparable), renumber));
}

test("unreadable files change no hit, passage, order, count or note", { timeout: 120_000 }, async () => {
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now());
  let passages = 0;
  const property = fc.asyncProperty(fc.array(line, { minLength: 25, maxLength: 40 }), async (lines) => {
    const [told, untold] = [await answers(lines, true), await answers(lines, false)];
    expect(told).toEqual(untold);
    expect(told.filter(({ ok }) => ok === false)).toEqual([]);
    passages += told.flatMap(({ messages = [] }) => messages.filter(({ offset }) => offset)).length;
  });
  await fc.assert(property, { numRuns: 10, endOnFailure: true }).finally(() => clock.mockRestore());
  expect(passages).toBeGreaterThan(100);
});
