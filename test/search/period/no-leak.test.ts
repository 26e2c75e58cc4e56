import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { ANN, revokeCommand } from "../../recall/harness.ts";
import { addTeam } from "../../support/chat.ts";
import { BACKENDS, comparable, DAY, now, start, world } from "../harness.ts";

const PEOPLE = ["ann", "bob", "cy", "dee"];
const TEXTS = [
  "Why is the okapi build red?",
  "okapi build is fine",
  "ok",
  "@ann",
  "部署怎么做",
  "see https://a.example/okapis",
  "INC-4821 again",
];
const HIDING = [
  "restricted",
  "burnt",
  "expired",
  "revoked",
  "before joining",
  "left",
  "opted out",
  "foreign",
  "deleted thread",
];

const line = fc.record({
  from: fc.constantFrom(...PEOPLE),
  content: fc.constantFrom(...TEXTS),
  mentions: fc.subarray(PEOPLE, { maxLength: 1 }),
  quotes: fc.option(fc.nat(5), { nil: undefined }),
  wait: fc.constantFrom(10, 60, 4000),
  hiding: fc.option(fc.constantFrom(...HIDING), { nil: undefined, freq: 2 }),
});

const REQUESTS = [
  { overview: true },
  { overview: true, query: "okapi", exclude: "General" },
  { unanswered: true },
  { unanswered: true, mentions: "me", compact: true },
  ...["day", "from", "conversation"].map((countBy) => ({ countBy })),
  { countBy: "from", query: "INC4821" },
  { since: "9d", limit: 2 },
  { has: "link", target: ["team", "General"] },
  { query: "4821x", also: ["INC4821", "okapis"] },
  { question: "Why is the build red?", also: ["部署"], limit: 10 },
];

/** The answers to every request, with the messages that Ann may not see or without them. */
async function answers(backend, lines, withHidden) {
  const fake = world();
  const target = addTeam(fake, "team");
  for (const groupNo of ["left", "opted", "foreign"]) addTeam(fake, groupNo);
  fake.removeMember("foreign", "ann", { silent: true });
  fake.addThread("team____gone", { name: "Red build", silent: true });
  fake.removeMember("team", "ann", { silent: true });
  fake.addMember("team", ["ann"], { joinedAt: now() - 4 * DAY, silent: true });
  const elsewhere = {
    left: "group:left",
    "opted out": "group:opted",
    foreign: "group:foreign",
    "deleted thread": "group:team____gone",
  };
  const [shown, revocations] = [[], []];
  let time = now() - 3 * DAY;
  const earlyFirst = lines.toSorted(
    (a, b) => Number(b.hiding === "before joining") - Number(a.hiding === "before joining"),
  );
  for (const { from: sender, content, mentions, quotes, wait, hiding } of earlyFirst) {
    time += wait;
    if (hiding && !withHidden) continue;
    const { message_id, message_seq } = shown.at(-1 - quotes) ?? {};
    const reply = quotes === undefined || !message_id ? undefined : { message_id, message_seq };
    const from = hiding ? "bob" : sender;
    const marks = { restricted: { visibles: ["bob", "bot_a"] }, burnt: { flame: 1 } }[hiding];
    const options = {
      timestamp: time - (hiding === "before joining" ? 4 * DAY : 0),
      expire: hiding === "expired" ? 5 : 0,
      silent: true,
    };
    const posted = fake.post(
      from,
      elsewhere[hiding] ?? target,
      { type: 1, content, mention: { uids: mentions }, reply, ...marks },
      options,
    );
    if (!hiding) shown.push(posted);
    if (hiding === "revoked") revocations.push(revokeCommand(from, target, posted));
  }
  const { recall } = await start(backend, fake, { groups: { team: { sinceJoin: true } } });
  // The cache and the index now hold what is about to stop being true.
  await recall.search({ ...ANN, overview: true });
  for (const command of revocations) await recall.learnFrom(command);
  fake.removeMember("left", "ann", { silent: true });
  fake.setMd("opted", "crossChannelQueryable: false", { silent: true });
  fake.deleteThread("team____gone");

  const results = [];
  for (const request of REQUESTS) results.push(await recall.search({ ...ANN, ...request }));
  for (const { message_seq } of shown.slice(0, 4))
    results.push(await recall.read({ ...ANN, target, discussion: message_seq }));
  await recall.close();
  // Hidden messages take up sequences and ids, so each is replaced by its place among the visible ones.
  const placeOf = (seq) => shown.findIndex(({ message_seq }) => message_seq === seq);
  const renumber = function (key, value) {
    if (key === "cursor" || key === "message_id") return undefined;
    if (key === "messages" && typeof this.target === "string" && this.target !== target) return value.length;
    if (key === "discussions" && this.target !== target) return value.length;
    return key === "seq" && (this.target ?? target) === target ? placeOf(value) : value;
  };
  return JSON.parse(JSON.stringify(results.map(comparable), renumber));
}

describe.each(BACKENDS)("with the %s backend", (backend) => {
  test(
    "unreadable messages change no discussion, overview, count, total, list or ranking",
    { timeout: 120_000 },
    async () => {
      const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now());
      let [discussions, open] = [0, 0];
      const property = fc.asyncProperty(fc.array(line, { minLength: 25, maxLength: 45 }), async (lines) => {
        const [told, untold] = [await answers(backend, lines, true), await answers(backend, lines, false)];
        expect(told).toEqual(untold);
        expect(told.filter(({ ok }) => ok === false)).toEqual([]);
        discussions += told[0].conversations.find((it) => it.target === "group:team").discussions.length;
        open += told[2].total + told[3].total;
      });
      await fc.assert(property, { numRuns: 10, endOnFailure: true }).finally(() => clock.mockRestore());
      expect(Math.min(discussions, open)).toBeGreaterThan(10);
    },
  );
});
