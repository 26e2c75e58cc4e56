import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { FakeDmwork } from "../../src/testing/index.ts";
import { ANN, BOB, codeOf, controlClock, dataOf, revokeCommand, textsOf } from "../recall/harness.ts";
import { allPages, BACKENDS, comparable, DAY, indexing, now, postMany, start, world } from "./harness.ts";

const PEOPLE = ["olga", "ann", "bob", "cy"];
const GROUPS = ["g1", "g2", "g3"];
const TARGETS = [...GROUPS.flatMap((no) => [`group:${no}`, `group:${no}____t`]), ...PEOPLE.map((uid) => `user:${uid}`)];
const SLOW = 120_000;

const person = fc.constantFrom(...PEOPLE);
const target = fc.constantFrom(...TARGETS);
const scenario = fc.record({
  groups: fc.tuple(
    ...GROUPS.map(() =>
      fc.record({
        members: fc.subarray(PEOPLE),
        late: fc.subarray(PEOPLE, { maxLength: 2 }),
        removed: fc.subarray([...PEOPLE, "bot_a"], { maxLength: 2 }),
        optsOut: fc.constantFrom(false, false, true),
        deletesThread: fc.constantFrom(false, false, true),
      }),
    ),
  ),
  rules: fc.record({
    enabled: fc.constantFrom(true, true, true, false),
    ownerAccess: fc.constantFrom("all", "groups", "none"),
    audience: fc.constantFrom("requester", "everyone"),
    sinceJoin: fc.boolean(),
    groups: fc.constantFrom({}, { g2: { enabled: false } }),
  }),
  questions: fc.array(
    fc.record({
      requester: fc.option(person, { nil: undefined }),
      origin: fc.option(target, { freq: 2 }),
      target: fc.option(target, { freq: 2, nil: undefined }),
      query: fc.constantFrom("okapi", undefined),
    }),
    { minLength: 8, maxLength: 8 },
  ),
});

function populate(groups) {
  const fake = new FakeDmwork({ rateLimits: false, features: { search: "on" } });
  for (const uid of [...PEOPLE, "zed"]) fake.addPerson(uid);
  fake.addBot("bot_a", { owner: "olga", friends: PEOPLE });
  GROUPS.forEach((no, at) => {
    fake.addGroup(no, { members: ["zed", "bot_a", ...groups[at].members], createdAt: now() - 3 * DAY });
    fake.addThread(`${no}____t`, { createdAt: now() - 3 * DAY });
    fake.addMember(no, groups[at].late, { joinedAt: now() - DAY });
  });
  const revocations = TARGETS.map((to) => {
    const from = to.startsWith("user:") ? to.slice(5) : "zed";
    fake.post(from, to, "okapi, early", { timestamp: now() - 2 * DAY });
    fake.post(from, to, "okapi, expired", { timestamp: now() - 100, expire: 10 });
    fake.post(from, to, { type: 1, content: "okapi, for ann", visibles: ["ann", "bot_a"] });
    fake.post(from, to, { type: 1, content: "okapi, burnt", flame: 1 });
    fake.post(from, to, "okapi");
    return revokeCommand(from, to, fake.post(from, to, "okapi, revoked"));
  });
  return { fake, revocations };
}

describe.each(BACKENDS)("with the %s backend", (backend) => {
  test(
    "whatever people, removals, opt-outs and settings there are, search shows what read shows",
    { timeout: SLOW },
    async () => {
      let hits = 0;
      const property = fc.asyncProperty(scenario, async ({ groups, rules, questions }) => {
        const { fake, revocations } = populate(groups);
        const { recall } = await start(backend, fake, rules);
        // The cache and the index now hold what is about to stop being true.
        for (const uid of PEOPLE) await recall.search({ requester: uid, origin: `user:${uid}`, query: "okapi" });
        for (const command of revocations) recall.observe(command);
        groups.forEach(({ members, late, removed, optsOut, deletesThread }, at) => {
          if (deletesThread) fake.deleteThread(`${GROUPS[at]}____t`);
          if (optsOut) fake.setMd(GROUPS[at], "crossChannelQueryable: false", { silent: true });
          const leaving = removed.filter((uid) => [...members, ...late, "bot_a"].includes(uid));
          for (const uid of leaving) fake.removeMember(GROUPS[at], uid, { silent: true });
        });
        for (const question of questions) {
          const asker = {
            requester: question.requester,
            origin: question.origin ?? `user:${question.requester ?? "cy"}`,
          };
          const result = await recall.search({
            ...asker,
            target: question.target,
            query: question.query,
            since: "2001",
            limit: 50,
          });
          const found = result.ok ? result.data.messages : [];
          hits += found.length;
          expect(JSON.stringify(result)).not.toContain("burnt");
          for (const where of new Set([
            ...found.map((hit) => hit.target),
            ...(question.target ? [question.target] : []),
          ])) {
            const read = await recall.read({ ...asker, target: where });
            const readable = read.ok ? read.data.messages.filter(({ content }) => content.includes("okapi")) : [];
            const idsOf = (messages) => new Set(messages.map(({ message_id }) => message_id));
            expect(idsOf(found.filter((hit) => hit.target === where))).toEqual(idsOf(readable));
            if (where === question.target) expect(codeOf(result)).toBe(codeOf(read));
          }
        }
        await recall.close();
      });
      await fc.assert(property, { numRuns: 20 });
      expect(hits).toBeGreaterThan(100);
    },
  );

  test(
    "every message that a substring scan finds for a Chinese word is found, and no other",
    { timeout: SLOW },
    async () => {
      const han = fc.constantFrom(...Array.from("部署案方𠮷"));
      const text = fc.string({
        unit: fc.oneof({ arbitrary: han, weight: 4 }, fc.constantFrom(...Array.from("a1，+ \n👍"))),
        minLength: 1,
      });
      const said = fc.array(fc.tuple(fc.constantFrom("group:g1", "group:g1____t7", "user:ann"), text), {
        minLength: 20,
        maxLength: 40,
      });
      const words = fc.array(fc.string({ unit: han, minLength: 1, maxLength: 3 }), { minLength: 6, maxLength: 6 });
      let hits = 0;
      const property = fc.asyncProperty(said, words, async (messages, queries) => {
        const fake = world();
        const posted = messages.map(([to, content]) => ({ content, ...fake.post("ann", to, content) }));
        const { recall } = await start(backend, fake);
        for (const query of queries) {
          const pages = await allPages(recall, { ...ANN, query, since: "10 min ago" });
          const found = pages.flatMap((page) => page.messages.map(({ message_id }) => message_id));
          expect(new Set(found)).toEqual(
            new Set(posted.filter((it) => it.content.includes(query)).map((it) => it.message_id)),
          );
          hits += found.length;
        }
        await recall.close();
      });
      await fc.assert(property, { numRuns: 12 });
      expect(hits).toBeGreaterThan(100);
    },
  );

  test.each([
    ["small", 0],
    ["large", 55],
  ])(
    "in a %s scope, no part of any page depends on what the asker may not see",
    { timeout: SLOW },
    async (_, padding) => {
      const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now());
      const answers = async (secret) => {
        const fake = world();
        for (let at = 0; at < padding; at++) fake.addGroup(`pad${at}`, { members: ["bob", "bot_a"] });
        fake.addPerson("spy", { name: secret });
        for (const no of ["foreign", "removed", "opted"]) {
          fake.addGroup(no, {
            name: no === "opted" ? no : secret,
            members: ["ann", "spy", "bot_a", ...(no === "foreign" ? [] : ["bob"])],
          });
        }
        postMany(fake, "group:g2", 30, (at) => `okapi ${"okapi ".repeat(at % 2)}${at}`);
        for (const to of ["group:foreign", "group:removed", "group:opted", "user:ann"])
          postMany(fake, to, 110, () => ({ type: 1, content: secret, mention: { all: secret.includes("okapi") } }));
        fake.post("ann", "group:g2", { type: 1, content: secret, visibles: ["ann", "bot_a"] });
        fake.post("ann", "group:g2", { type: 1, content: secret, flame: 1 });
        fake.addThread("g2____deleted", { name: "Gone", silent: true });
        fake.post("ann", "group:g2____deleted", secret);
        const { recall } = await start(backend, fake);
        await recall.search(BOB);
        fake.deleteThread("g2____deleted");
        fake.removeMember("removed", "bob", { silent: true });
        fake.setMd("opted", "crossChannelQueryable: false", { silent: true });
        const byName = await recall.search({ ...BOB, query: "okapi", from: "okapi okapi" });
        const byUid = await recall.search({ ...BOB, query: "okapi", from: "spy" });
        const pages = await allPages(recall, { ...BOB, query: "okapi", limit: 15 });
        const listings = [{ since: "today", compact: true }, { mentions: "me" }, { target: "okapi okapi" }];
        const listed = await Promise.all(
          listings.map(async (more) => comparable(await recall.search({ ...BOB, ...more }))),
        );
        return [byName, byUid, ...listed, ...pages.map((data) => comparable({ ok: true, data }))];
      };
      const [told, untold] = [await answers("okapi okapi"), await answers("nothing here")];
      clock.mockRestore();
      expect(told).toEqual(untold);
      expect(told).toMatchObject([
        { ok: false },
        { ok: false },
        { hasMore: false },
        { count: 0 },
        { ok: false },
        { count: 15, hasMore: true },
        { count: 15, hasMore: false },
      ]);
    },
  );

  test("a cursor grants nothing: not borrowed, not altered, not after a removal", async () => {
    const fake = world();
    postMany(fake, "group:g1", 5, (at) => `okapi ${at}`);
    const { recall } = await start(backend, fake);
    const request = { query: "okapi", limit: 2 };
    const { cursor } = dataOf(await recall.search({ ...ANN, ...request }));
    for (const misuse of [{ ...BOB }, { origin: "group:g2" }, { query: "other" }, { cursor: `${cursor}0` }]) {
      expect(codeOf(await recall.search({ ...ANN, ...request, cursor, ...misuse }))).toBe("invalid_argument");
    }
    fake.removeMember("g1", "ann", { silent: true });
    expect(dataOf(await recall.search({ ...ANN, ...request, cursor }))).toMatchObject({ messages: [], hasMore: false });
  });

  test("history that arrives long after the member list is checked again", async () => {
    const fake = world();
    fake.post("olga", "group:g1", "okapi");
    const { recall } = await start(backend, fake);
    const wait = controlClock();
    const hold = fake.hold("syncMessages", { when: ({ body }) => body.channel_id === "g1" });
    const searching = recall.search({ ...ANN, query: "okapi" });
    await hold.arrived;
    fake.removeMember("g1", "ann", { silent: true });
    wait(1500);
    hold.release();
    expect(textsOf(await searching)).toEqual([]);
  });

  test("no history is fetched for a conversation that the asker may not read", async () => {
    const fake = world();
    const { recall } = await start(backend, fake);
    fake.clearRecords();
    await recall.search({ ...BOB, query: "kafka" });
    await recall.search({ ...BOB, query: "kafka", target: "group:g1" });
    const asked = fake.requests.filter(({ path }) => path.includes("/messages/"));
    expect(asked.length).toBeGreaterThan(0);
    expect(JSON.stringify(asked.map(({ body }) => body))).not.toMatch(/"g1|"ann"/);
  });
});

test("a note on coverage names no group that fails its check", async () => {
  const fake = world();
  const { parts, recall } = indexing(fake, { preload: false });
  await parts.search.admin.rebuild();
  await recall.search(ANN);
  fake.removeMember("g1", "ann", { silent: true });
  fake.fault("syncMessages", { kind: "reset" }, { when: ({ body }) => body.channel_id.startsWith("g") });
  const data = dataOf(await recall.search({ ...ANN, query: "部署" }));
  expect(data).toMatchObject({ count: 1, partial: true, uncovered: [{ target: "group:g2", conversation: "General" }] });
});
