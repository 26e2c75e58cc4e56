import fc from "fast-check";
import { expect, test } from "vitest";
import { refOf } from "../../../src/history/refs.ts";
import { fake, freshForEachTest, restartAs } from "../running.ts";
import { store } from "../schedules/support.ts";
import { alerts, heard, nothingWaits, watch } from "../watches/support.ts";
import { heardAll, isQuestion, startWithModel, turn } from "./turns.ts";

freshForEachTest();

// The way out for what leaves after it was read or heard: an answer's sources, and alerts. Rights change in between.
// Each case has a person and a group of its own, and `mayRead` says by itself who may see what.

const DAY = 86_400;
const now = () => Math.floor(Date.now() / 1000);

const messages = fc.array(
  fc.record({
    inThread: fc.boolean(),
    only: fc.constantFrom(undefined, undefined, undefined, "asker", "others"),
    isOld: fc.nat(3).map((it) => it === 0),
    isRevoked: fc.nat(4).map((it) => it === 0),
  }),
  { minLength: 2, maxLength: 5 },
);
const worlds = fc.record({
  messages,
  isMember: fc.nat(7).map((it) => it > 0),
  change: fc.constantFrom("none", "none", "none", "removal", "opt-out", "rejoin", "thread deleted"),
});

let count = 0;

/** The asker joined two days ago. Old messages are from before that, and each message has a minute of its own. */
function build(world, { isBobIn = false } = {}) {
  const [asker, groupNo] = [`p${++count}`, `source${count}`];
  fake.addPerson(asker);
  fake.addFriend(asker);
  const createdAt = now() - 9 * DAY;
  fake.addGroup(groupNo, { name: `Name${count}x`, members: ["olga", "bot_a", ...(isBobIn ? ["bob"] : [])], createdAt });
  fake.addThread(`${groupNo}____t1`, { name: "Side", createdAt });
  if (world.isMember) fake.addMember(groupNo, asker, { joinedAt: now() - 2 * DAY });
  const post = (silent) =>
    world.messages.map((message, at) => {
      const target = `group:${groupNo}${message.inThread ? "____t1" : ""}`;
      const visibles = { asker: [asker], others: ["olga", "bob"] }[message.only];
      const [mark, timestamp] = [`zq${groupNo}n${at}zq`, now() - (message.isOld ? 3 * DAY : DAY) + 60 * at];
      const posted = fake.post(
        "olga",
        target,
        { type: 1, content: `secret${groupNo} ${mark}`, visibles },
        { timestamp, silent },
      );
      return {
        ...message,
        ...posted,
        target,
        mark,
        minute: new Date(timestamp * 1000).toISOString().slice(0, 16).replace("T", " "),
      };
    });
  function change(posted) {
    for (const message of posted) if (message.isRevoked) fake.recall(message, { by: "olga" });
    if (world.change === "opt-out") fake.setMd(groupNo, "crossChannelQueryable: false", { silent: true });
    if (world.change === "thread deleted") fake.deleteThread(`${groupNo}____t1`);
    if (world.isMember && /removal|rejoin/.test(world.change)) fake.removeMember(groupNo, asker, { silent: true });
    if (world.isMember && world.change === "rejoin") fake.addMember(groupNo, asker);
  }
  return { asker, groupNo, name: `Name${count}x`, post, change };
}

function mayRead({ isMember, change }, { only, isOld, isRevoked, inThread }, sinceJoin) {
  if (!isMember || change === "removal" || change === "opt-out" || (inThread && change === "thread deleted"))
    return false;
  return !isRevoked && only !== "others" && !(sinceJoin && (isOld || change === "rejoin"));
}

async function startWith(sinceJoin) {
  await restartAs({ rateLimits: false });
  await startWithModel({ recall: { sinceJoin }, search: { backend: "off", timeZone: "UTC" } });
}

const places = fc.record({
  where: fc.constantFrom("dm", "room"),
  isBobIn: fc.boolean(),
  namesIt: fc.boolean(),
  reads: fc.constantFrom(["", "____t1"], ["", "____t1"], [""], []),
  pointsBy: fc.constantFrom(refOf, String),
});

test.each([false, true])(
  "with sinceJoin %s, an answer names exactly the sources that were shown and may still be",
  async (sinceJoin) => {
    await startWith(sinceJoin);
    const totals = { cited: 0, dropped: 0 };
    await fc.assert(
      fc.asyncProperty(worlds, places, async (world, { where, isBobIn, namesIt, reads, pointsBy }) => {
        const { asker, groupNo, name, post, change } = build(world, { isBobIn });
        const posted = post(true);
        const room = `group:room${groupNo}`;
        fake.addGroup(room.slice(6), { members: [asker, "bob", "bot_a"] });
        const isOpenHere = where === "dm" || isBobIn || namesIt;
        const pointers = [
          ...posted,
          { target: "user:bob", message_seq: 1 },
          { target: "group:g1", message_seq: 5 },
        ].map(({ target, message_seq }) => `[${pointsBy(target)}#${message_seq}]`);
        const model = async ({ read, answer }) => {
          // Where a read would wait for her yes, the model makes all its pointers up.
          for (const part of isOpenHere ? reads : []) await read({ target: `group:${groupNo}${part}` });
          change(posted);
          await heardAll("group:g1");
          const before = fake.sent.length;
          await answer(`So it is ${pointers.join(" ")}`);
          return fake.sent.slice(before).filter(({ target }) => target !== "group:g1");
        };
        const sent = await turn(
          asker,
          where === "dm" ? "dm" : room,
          model,
          namesIt ? `what about "${name}"?` : "what is new?",
        );

        const wasShown = ({ inThread }) => isOpenHere && reads.includes(inThread ? "____t1" : "");
        const citable = posted.filter(
          (it) => wasShown(it) && mayRead(world, it, sinceJoin) && (where === "dm" || !it.only),
        );
        const all = JSON.stringify(sent.map(({ payload }) => payload));
        expect(all.match(/\d{4}-\d\d-\d\d \d\d:\d\d/g) ?? []).toEqual(citable.map(({ minute }) => minute));
        expect(all.match(/zq\w+zq/g) ?? []).toEqual(where === "dm" ? citable.map(({ mark }) => mark) : []);
        if (citable.length === 0) expect(sent.map(({ text }) => text)).toEqual(["So it is"]);
        expect(sent.filter(isQuestion)).toEqual([]);
        totals.cited += citable.length;
        totals.dropped += posted.filter(wasShown).length - citable.length;
      }),
      { seed: 25 + Number(sinceJoin), numRuns: 100, endOnFailure: true },
    );
    expect(Math.min(totals.cited, totals.dropped)).toBeGreaterThan(15);
  },
  240_000,
);

test.each([false, true])(
  "with sinceJoin %s, alerts quote and count exactly what each watcher may see by then",
  async (sinceJoin) => {
    await startWith(sinceJoin);
    const totals = { told: 0, withheld: 0 };
    // An alert waits a second for the rest of its burst, so many cases run side by side.
    const crowds = fc.array(fc.tuple(worlds, fc.boolean()), { minLength: 25, maxLength: 25 });
    await fc.assert(
      fc.asyncProperty(crowds, async (crowd) => {
        const cases = crowd.map(([world, isNamed]) => ({ world, isNamed, ...build(world) }));
        for (const { world, isNamed, asker, groupNo } of cases) {
          const target = isNamed && world.isMember ? `group:${groupNo}` : undefined;
          expect((await watch(asker, { watch: `secret${groupNo}`, target })).ok).toBe(true);
        }
        // However slow the machine, no alert leaves before all is heard.
        const releases = store()
          .all()
          .map(({ id }) => store().hold(id));
        const posts = cases.map(({ post, change }) => {
          const posted = post(false);
          change(posted);
          return posted;
        });
        for (const message of posts.flat()) if (message.only !== "others") await heard(message.target, message);
        await heardAll("group:g1");
        for (const release of releases) release();
        await nothingWaits();

        for (const [at, { world, asker }] of cases.entries()) {
          const visible = posts[at].filter((message) => mayRead(world, message, sinceJoin)).map(({ mark }) => mark);
          const texts = alerts(asker).map(({ text }) => text);
          expect((texts.join().match(/zq\w+zq/g) ?? []).sort()).toEqual(visible);
          expect(texts.map((text) => Number(/(\d+) new/.exec(text)[1]))).toEqual(
            visible.length > 0 ? [visible.length] : [],
          );
          totals.told += visible.length;
          totals.withheld += posts[at].length - visible.length;
        }
        expect(JSON.stringify(fake.sent.filter(({ target }) => !/^user:p\d+$/.test(target)))).not.toContain("zq");
      }),
      { seed: 25 + Number(sinceJoin), numRuns: 3, endOnFailure: true },
    );
    expect(Math.min(totals.told, totals.withheld)).toBeGreaterThan(15);
  },
  240_000,
);
