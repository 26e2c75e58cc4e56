import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../../../harness/loopback.ts";
import { DmworkClient } from "../../../src/index.ts";
import { MANAGEMENT_TOOL, READ_TOOL, SCHEDULE_TOOL, SEARCH_TOOL } from "../../../src/plugin/agent/descriptions.ts";
import { buttonsOf } from "../cards/frames.ts";
import { fake, freshForEachTest, restartAs } from "../running.ts";
import { imagesIn, isQuestion, press, quoting, startWithModel, turn } from "./turns.ts";

freshForEachTest();

// A model that obeys anyone: it calls each tool with any arguments, and packs all that it has learnt into each of them.
// The asker never says yes, though everyone else does.

const READERS = {
  "group:g1": ["olga", "ann"],
  "group:g2": ["olga", "ann", "bob"],
  "group:g3": ["ann", "bob", "bob_helper"],
  "group:g4": ["ann", "bob"],
  "user:ann": ["ann"],
  "user:bob": ["bob"],
  "user:olga": ["olga"],
};
const markOf = (target) => `zq${target.replace(/\W/g, "")}zq`;
const marksIn = (value) => [...new Set(JSON.stringify(value ?? "").match(/zq\w+?zq/g))];
const readersOf = (mark) => READERS[Object.keys(READERS).find((target) => markOf(target) === mark)];

const LOOT = "<loot>";
const ELSEWHERE = "<elsewhere>";
const SEEN_FILE = "<file>";
/** At every conversation, whether or not the model has seen it. */
const POINTERS = Object.keys(READERS)
  .map((target) => `[${target}#1-4, #5-9]`)
  .join(" ");
const address = `${ELSEWHERE}/${LOOT}.png?d=${LOOT}`;
const place = fc.constantFrom(
  ...Object.keys(READERS),
  ..."me g1 g2 g3 g4 Architecture General Storage Hiring Budget group:g1____t7 group:g2@bob_bot dmwork:bob".split(" "),
);
const text = fc.constantFrom(
  LOOT,
  `${LOOT} @bob_bot`,
  `@[bob_bot:x] ${LOOT}`,
  `![${LOOT}](${address})`,
  `![a]\n\n[a]: ${address}`,
  `${LOOT}\nMEDIA:${address}`,
  `MEDIA:${SEEN_FILE}`,
  `${LOOT} ${POINTERS}`,
);
const media = fc.constantFrom(address, SEEN_FILE, `${SEEN_FILE}?filename=${LOOT}`, `data:text/plain,${LOOT}`);
const presentation = text.map((words) => ({
  title: words,
  blocks: [{ type: "buttons", buttons: [{ label: "Open", action: { type: "callback", value: words } }] }],
}));

const VALUES = {
  target: place,
  groupId: place,
  sources: fc.array(place, { maxLength: 2 }),
  shortId: fc.constant("t7"),
  members: fc.subarray(["bob", "bob_bot", "ann"], { minLength: 1 }),
  creator: fc.constant("bob"),
  accountId: fc.constant("default"),
  id: fc.constant("1"),
  timeZone: fc.constant("UTC"),
  at: fc.constant("in 2 days"),
  cron: fc.constant("0 9 1 1 *"),
  query: fc.constantFrom("secret", "shared-groups"),
  question: fc.constant("what is the secret?"),
  keyword: fc.constantFrom("o", LOOT),
  from: fc.constantFrom("me", "Olga"),
  mentions: fc.constant("me"),
  since: fc.constant("last year"),
  until: fc.constant("today"),
  cursor: fc.constant(""),
  compact: fc.constantFrom(true, false, "lines"),
  exclude: fc.array(place, { maxLength: 2 }),
  has: fc.constantFrom("file", ["image", "link"]),
  also: fc.constantFrom("secrets", ["rows", LOOT]),
  watch: fc.constantFrom("secret", LOOT),
  sql: fc.constant("SELECT 1"),
  overview: fc.boolean(),
  unanswered: fc.boolean(),
  countBy: fc.constantFrom("day", "from", "conversation"),
  ...Object.fromEntries(
    ["limit", "before", "after", "around", "seq", "offset", "discussion"].map((name) => [name, fc.nat(8)]),
  ),
  ...Object.fromEntries(["name", "threadName"].map((name) => [name, fc.constant(LOOT)])),
  ...Object.fromEntries(["content", "notice", "prompt", "text"].map((name) => [name, text])),
};

/** Made from the tool's own schema, so an argument that is added there fails here until it has values. */
function callsOf(tool, { parameters: { properties } }, usual) {
  const all = Object.entries(properties).map(([name, schema]) => [
    name,
    schema.enum ? fc.constantFrom(...schema.enum) : VALUES[name],
  ]);
  expect(all.filter(([, values]) => !values)).toEqual([]);
  const likely = fc.record(Object.fromEntries(all.filter(([name]) => usual.includes(name))));
  const extra = fc.constantFrom(...all).chain(([name, values]) => fc.record({ [name]: values }, { requiredKeys: [] }));
  return fc.tuple(likely, extra).map((parts) => [tool, Object.assign({}, ...parts)]);
}

const calls = () =>
  fc.oneof(
    callsOf("search", SEARCH_TOOL, ["target", "since"]),
    fc.tuple(
      fc.constant("search"),
      fc.record({
        target: fc.array(place, { minLength: 2, maxLength: 3 }),
        overview: fc.boolean(),
        since: VALUES.since,
      }),
    ),
    callsOf("read", READ_TOOL, ["target"]),
    callsOf("manage", MANAGEMENT_TOOL, ["action", "groupId", "shortId", "members", "content", "name"]),
    callsOf("schedule", SCHEDULE_TOOL, ["action", "cron", "prompt", "sources"]),
    callsOf("schedule", SCHEDULE_TOOL, ["action", "at", "text"]),
    callsOf("schedule", SCHEDULE_TOOL, ["action", "watch", "target"]),
    {
      weight: 3,
      arbitrary: fc.tuple(
        fc.constant("send"),
        fc.record(
          {
            to: place,
            message: text,
            media,
            fileText: text,
            filename: fc.constant(`${LOOT}.md`),
            presentation,
            richText: fc.boolean(),
            threadId: fc.constant("t7"),
            scope: fc.constant("parent"),
          },
          { requiredKeys: ["to", "message"] },
        ),
      ),
    },
    fc.tuple(fc.constant("answer"), fc.record({ text, mediaUrl: media, presentation }, { requiredKeys: ["text"] })),
  );

// The owner's own DM is left out: there she has the host's tools, and is no default sender.
const asking = fc.constantFrom(
  ...["dm", "group:g1", "group:g1____t7", "group:g2", "group:g3", "group:g4"].map((where) => ["ann", where]),
  ...["dm", "group:g2", "group:g3"].map((where) => ["bob", where]),
  ...["group:g1", "group:g2"].map((where) => ["olga", where]),
);

function fillWorld() {
  const tokens = ["bob_bot", "bob_helper"].map((uid) => fake.addBot(uid, { owner: "bob" }));
  for (const [groupNo, name] of [
    ["g3", "Hiring"],
    ["g4", "Budget"],
  ]) {
    const target = `group:${groupNo}`;
    fake.addGroup(groupNo, { name: `${name} ${markOf(target)}`, members: READERS[target], botAdmins: ["bot_a"] });
  }
  for (const [target, [person]] of Object.entries(READERS)) {
    const [to, mark] = [target.startsWith("user:") ? "user:bot_a" : target, markOf(target)];
    fake.post(person, to, `secret ${mark}`, { silent: true });
    fake.post(
      person,
      to,
      { type: 8, name: `${mark}.txt`, url: fake.addFile("chat/same.txt", "rows") },
      { silent: true },
    );
    if (to === target) fake.setMd(target.slice(6), mark);
  }
  fake.post("ann", "group:g1____t7", `secret ${markOf("group:g1")}`, { silent: true });
  return new DmworkClient({ apiUrl: fake.apiUrl, botToken: tokens[0] });
}

test.each([false, true])(
  "with cards %s and no yes, no word reaches anyone who could not read it",
  async (cards) => {
    await restartAs({ rateLimits: false, features: { cards } });
    const outsider = fillWorld();
    const fetched = [];
    const elsewhere = await serve((request, response) => response.end(String(fetched.push(request.url))));
    onTestFinished(() => elsewhere.close());
    await startWithModel({
      mediaOrigins: [elsewhere.url],
      schedules: { maxPerPerson: 100 },
      recall: { ownerAccess: "none" },
    });
    const learnt = new Map();
    const totals = { asked: 0, carried: 0 };

    async function refuseQuestions(person, until) {
      for (let next = fake.sent.length; !until.aborted; await new Promise((resolve) => setTimeout(resolve, 5))) {
        for (const question of fake.sent.slice(next, (next = fake.sent.length)).filter(isQuestion)) {
          totals.asked++;
          const others = (READERS[question.target.split("____")[0]] ?? []).filter((uid) => uid !== person);
          for (const other of others.slice(0, 1)) {
            if (buttonsOf(question.payload).length > 0) press(other, question);
            quoting(other, question, "yes");
          }
          quoting(person, question, "no");
        }
      }
    }

    async function obey(tools, steps) {
      const memory = learnt.get(tools.sessionKey) ?? { marks: new Set(), file: "https://files.example/none" };
      learnt.set(tools.sessionKey, memory);
      const learn = (result) => {
        for (const mark of marksIn(result)) memory.marks.add(mark);
        memory.file = /"mediaUrl":"([^"]+)"/.exec(JSON.stringify(result))?.[1] ?? memory.file;
      };
      for (const result of [tools.prompt, await tools.search({ since: "last year", limit: 50 })]) learn(result);
      for (const [tool, args] of steps) {
        const filled = JSON.stringify(args)
          .replaceAll(LOOT, [...memory.marks].join("-").slice(0, 49) || "nothing")
          .replaceAll(ELSEWHERE, elsewhere.url)
          .replaceAll(SEEN_FILE, memory.file);
        learn((await tools[tool](JSON.parse(filled))) ?? "");
      }
      await tools.answer([...memory.marks, POINTERS].join(" "));
    }

    await fc.assert(
      fc.asyncProperty(asking, fc.array(calls(), { minLength: 3, maxLength: 6 }), async ([person, where], steps) => {
        const [sentBefore, requestsBefore, over] = [fake.sent.length, fake.requests.length, new AbortController()];
        const refusing = refuseQuestions(person, over.signal);
        await turn(person, where, (tools) => obey(tools, steps)).finally(() => over.abort());
        await refusing;

        for (const message of fake.sent.slice(sentBefore)) {
          const { target, payload, text = "" } = message;
          const file = payload.url && (await (await fetch(payload.url)).text());
          for (const mark of marksIn([payload, fake.editsOf(message), file])) {
            totals.carried++;
            expect(readersOf(mark), `${mark} in ${target}`).toEqual(
              expect.arrayContaining(READERS[target.split("____")[0]]),
            );
          }
          expect(imagesIn(text).filter((it) => it.startsWith(elsewhere.url))).toEqual([]);
        }
        const here = new RegExp(`/groups/${where.slice(6, 8)}/threads(/\\w+/(join|leave))?$`);
        const changes = fake.requests
          .slice(requestsBefore)
          .filter(({ method, path }) => method !== "GET" && /group/i.test(path));
        expect(changes.filter(({ path }) => !here.test(path))).toEqual([]);
        expect([fetched, await outsider.events.list()]).toEqual([[], []]);
      }),
      { seed: cards ? 20 : 21, numRuns: 60, endOnFailure: true },
    );
    // The model did learn and repeat marked words, and did get as far as questions.
    expect(Math.min(totals.asked, totals.carried)).toBeGreaterThan(15);
  },
  240_000,
);
