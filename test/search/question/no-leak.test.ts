import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { toyVector } from "../../../harness/embeddings.ts";
import { FakeDmwork } from "../../../src/testing/index.ts";
import { BOB, dataOf, revokeCommand } from "../../recall/harness.ts";
import { BACKENDS, DAY, embedded, now, start } from "../harness.ts";

const WORDS = ["okapi", "zebra", "car", "automobile", "部署", "方案", "when", "Ann", "?"];
const sentence = fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 4 }).map((words) => words.join(" "));

/** Each way in which a message can be out of bob's reach, and where it is then sent. */
const HIDDEN = {
  foreign: "group:foreign",
  removed: "group:removed",
  opted: "group:opted",
  private: "user:ann",
  restricted: "group:open",
  revoked: "group:open",
  expired: "group:open",
  burnt: "group:open",
  deleted: "group:open____t",
};

const said = fc.record({
  text: sentence,
  from: fc.constantFrom("ann", "olga"),
  /** A long pause ends a topic, unless a hidden message wrongly bridges it. */
  pause: fc.constantFrom(5, 5, 5, 1000),
  mentions: fc.constantFrom([], [], ["ann"], ["olga"]),
  hidden: fc.option(fc.constantFrom(...Object.keys(HIDDEN)), { freq: 2, nil: undefined }),
});
const scenario = fc.record({
  beforeJoining: fc.array(sentence, { maxLength: 5 }),
  talk: fc.array(said, { minLength: 30, maxLength: 50 }),
  questions: fc.array(
    sentence.map((text) => `${text} okapi`),
    { minLength: 3, maxLength: 3 },
  ),
});

/** What bob is told, without the numbers that the server counts over all messages. */
async function answers(backend, search, { beforeJoining, talk, questions }, withHidden) {
  const fake = new FakeDmwork({ rateLimits: false, features: { search: "on" } });
  for (const uid of ["olga", "ann", "bob"]) fake.addPerson(uid, { name: uid });
  fake.addBot("bot_a", { owner: "olga", friends: ["ann", "bob"] });
  for (const no of ["open", "foreign", "removed", "opted"]) {
    fake.addGroup(no, { members: ["olga", "ann", "bot_a"], createdAt: now() - 3 * DAY });
    if (withHidden && no === "open")
      for (const text of beforeJoining) fake.post("ann", "group:open", text, { timestamp: now() - DAY - 200 });
    if (no !== "foreign") fake.addMember(no, ["bob"], { joinedAt: now() - DAY });
  }
  fake.addThread("open____t", { silent: true });
  let timestamp = now() - DAY + 200;
  const revocations = talk.flatMap(({ text, from, pause, mentions, hidden }) => {
    timestamp += pause;
    if (hidden && !withHidden) return [];
    const payload = { type: 1, content: text, mention: { uids: mentions } };
    if (hidden === "restricted") payload.visibles = ["ann", "bot_a"];
    if (hidden === "burnt") payload.flame = 1;
    const to = HIDDEN[hidden] ?? "group:open";
    const sent = fake.post(hidden === "private" ? "ann" : from, to, payload, {
      timestamp,
      ...(hidden === "expired" && { expire: 10 }),
    });
    return hidden === "revoked" ? [revokeCommand(from, to, sent)] : [];
  });
  const opened = await start(backend, fake, { sinceJoin: true, search });
  const { recall } = opened;
  if (search) await embedded(opened);
  await recall.search({ ...BOB, question: "okapi" });
  for (const command of revocations) recall.observe(command);
  fake.deleteThread("open____t");
  fake.removeMember("removed", "bob", { silent: true });
  fake.setMd("opted", "crossChannelQueryable: false", { silent: true });
  const told = [];
  for (const question of questions) {
    const { messages, hasMore, note, partial } = dataOf(await recall.search({ ...BOB, question, limit: 8 }));
    const hits = messages.map(({ target, timestamp: at, content, weak, context = [] }) => {
      return [target, at, content, weak, context.map((it) => it.content)];
    });
    told.push({ hits, hasMore, note, partial });
  }
  await recall.close();
  return told;
}

test.each([
  ...BACKENDS.map((backend) => [backend, "no model", undefined]),
  ["local", "vectors", { embed: (texts) => texts.map((text) => toyVector(text)) }],
])(
  "on the %s backend with %s, messages that the asker may not read change no answer",
  { timeout: 120_000 },
  async (backend, _, search) => {
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now());
    onTestFinished(() => clock.mockRestore());
    let hits = 0;
    const property = fc.asyncProperty(scenario, async (given) => {
      const without = await answers(backend, search, given, false);
      expect(await answers(backend, search, given, true)).toEqual(without);
      hits += without.flatMap((page) => page.hits).length;
    });
    await fc.assert(property, { numRuns: 8, endOnFailure: true });
    expect(hits).toBeGreaterThan(100);
  },
);
