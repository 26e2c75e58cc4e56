import { Worker } from "node:worker_threads";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { CallQueue } from "../../../src/search/sqlite/call-queue.ts";
import { ANN, dataOf } from "../../recall/harness.ts";
import { eventually, start, world } from "../harness.ts";

/** An index whose worker gets no question until `release`. `sent` names each call that was on its way there. */
async function withHeldQuestions() {
  const fake = world();
  fake.post("ann", "group:g1", "The okapi lives in the forest");
  const opened = await start("local", fake);
  const { file } = opened.parts.search.indexer;
  const [sent, asked, held] = [[], [], []];
  let isHolding = true;
  const post = Reflect.get(Worker.prototype, "postMessage");
  const posting = vi.spyOn(Worker.prototype, "postMessage").mockImplementation(function (request) {
    sent.push(request.operation);
    if (isHolding && request.operation === "rank") held.push(() => post.call(this, request));
    else post.call(this, request);
  });
  const release = () => {
    isHolding = false;
    for (const send of held.splice(0)) send();
  };
  onTestFinished(() => {
    release();
    posting.mockRestore();
  });
  // Questions are let through to the queue together, once each has come as far as ranking.
  const during = file.during.bind(file);
  const gate = Promise.withResolvers();
  file.during = (signal) => ({
    async call(operation, ...values) {
      if (operation === "rank") {
        asked.push(operation);
        await gate.promise;
      }
      return during(signal).call(operation, ...values);
    },
  });
  const ask = async (signals) => {
    const answers = signals.map((signal) =>
      opened.recall.search({ ...ANN, question: "Where does the okapi live?" }, { signal }),
    );
    await eventually(() => expect(asked).toHaveLength(signals.length));
    gate.resolve();
    await eventually(() => expect(held).toHaveLength(1));
    return answers;
  };
  return { ...opened, ask, release, ranked: () => sent.filter((it) => it === "rank").length };
}

test("a word is found ahead of waiting questions, which are all answered too", async () => {
  const { recall, ask, release, ranked } = await withHeldQuestions();
  const answers = await ask(Array.from({ length: 50 }));
  const finding = recall.search({ ...ANN, query: "okapi" });
  release();
  const found = dataOf(await finding);
  expect(ranked()).toBeLessThan(25);
  expect(found.messages).toHaveLength(1);
  expect(found.partial).toBeUndefined();
  for (const answer of await Promise.all(answers)) expect(dataOf(answer).messages[0].content).toContain("forest");
});

test("a cancelled question that has not begun never runs, and one that has begun leaves its answer to nobody", async () => {
  const { ask, release, ranked, errors } = await withHeldQuestions();
  const cancelling = Array.from({ length: 10 }, () => new AbortController());
  const answers = await ask([...cancelling.map(({ signal }) => signal), undefined]);
  for (const it of cancelling) it.abort();
  await Promise.allSettled(answers.slice(0, 10));
  release();
  expect(dataOf(await answers[10]).messages[0].content).toContain("forest");
  expect(ranked()).toBeLessThanOrEqual(2);
  expect(errors.filter(({ code }) => String(code).startsWith("index"))).toEqual([]);
});

test("closing waits for the calls in the queue, and one that cannot be sent fails alone", async () => {
  const { file } = (await start("local", world())).parts.search.indexer;
  const calls = Promise.allSettled([file.call("survey"), file.call("survey", [() => ""]), file.call("holdings")]);
  await file.close();
  expect((await calls).map(({ status }) => status)).toEqual(["fulfilled", "rejected", "fulfilled"]);
});

test("no call passes an earlier quick one, a quick one waits for one slow one at most, and slow ones keep their order", () => {
  const steps = fc.array(fc.constantFrom("quick", "slow", "run"), { maxLength: 80, size: "max" });
  fc.assert(
    fc.property(steps, (kinds) => {
      const queue = new CallQueue();
      const [added, ran] = [[], []];
      const run = () => {
        if (queue.first) ran.push(queue.first);
        queue.remove(queue.first);
      };
      for (const kind of kinds) {
        if (kind === "run") run();
        else
          queue.add(
            added[added.push({ at: added.length, isSlow: kind === "slow", ranBefore: ran.length }) - 1],
            kind === "slow",
          );
      }
      while (queue.first) run();
      expect(ran).toHaveLength(added.length);
      expect(ran.filter(({ isSlow }) => isSlow)).toEqual(added.filter(({ isSlow }) => isSlow));
      for (const call of added.filter(({ isSlow }) => !isSlow)) {
        const waitedFor = ran.slice(call.ranBefore, ran.indexOf(call));
        expect(waitedFor.filter(({ at }) => at > call.at)).toEqual([]);
        expect(waitedFor.filter(({ isSlow }) => isSlow).length).toBeLessThanOrEqual(1);
      }
    }),
    { seed: 1 },
  );
});

test("an endless stream of quick calls does not hold slow ones back", () => {
  const queue = new CallQueue();
  for (const name of ["slow 1", "slow 2"]) queue.add(name, true);
  const ran = [0, 1, 2, 3].map((at) => {
    queue.add(`quick ${at}`, false);
    const { first } = queue;
    queue.remove(first);
    return first;
  });
  expect(ran).toEqual(["slow 1", "quick 0", "slow 2", "quick 1"]);
});
