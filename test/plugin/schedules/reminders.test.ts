import { describe, expect, onTestFinished, test, vi } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { startWithModel, turn } from "../consent/turns.ts";
import { fake, freshForEachTest, mention, restartAs, said, start, stop, turnAbout, turns, WAIT } from "../running.ts";
import { audit, call, create, EN, HOUR, plant, store } from "./support.ts";

freshForEachTest();

const G = "group:g2";
const texts = () => said().map(({ text }) => text);
const isGone = () => eventually("the schedules to go", () => store().all().length === 0, WAIT.timeoutMs);
const REMINDER = { action: "create", text: "Stand up", at: "in 1 second" };
const wake = () => store().change((jobs) => jobs);

/** Sets the wall clock ahead, as an operator or a time service would. The scheduler looks at once. */
function clock() {
  const now = Date.now;
  let aheadMs = 0;
  const spy = vi.spyOn(Date, "now").mockImplementation(() => now() + aheadMs);
  onTestFinished(() => spy.mockRestore());
  return (ms) => ((aheadMs = ms), wake());
}

const FAILURES = {
  "an error's text": ({ delivery }) => delivery.deliver({ text: "HTTP 503", isError: true }, { kind: "final" }),
  "no word": ({ replyOptions }) => replyOptions.onAgentRunTerminalOutcome("failed"),
  "a crash": () => Promise.reject(new Error("HTTP 429")),
};

describe("a reminder", () => {
  test("is its words, with no model, and in a group it mentions its maker", async () => {
    await start(EN);
    const text = "Send the report 👨‍👩‍👧\r\n- to **Olga**";
    const made = [await call("ann", "user:ann", { ...REMINDER, text }), await call("ann", G, { ...REMINDER, text })];
    await isGone();
    const words = text.replace("\r", "");
    const [inGroup, inDm] = [G, "user:bot_a"].map((where) => fake.seenBy("ann", where));
    expect([made[0].data.text, turns, inDm.at(-1).text]).toEqual([words, [], words]);
    expect(inGroup.slice(-3).map((it) => it.text)).toEqual([
      expect.stringContaining("is set"),
      "↳ Scheduled by Ann",
      `@Ann ${words}`,
    ]);
    expect(inGroup.at(-1).payload.mention).toEqual({ uids: ["ann"], entities: [{ uid: "ann", offset: 0, length: 4 }] });
  });

  test.each([
    ["## Digest", "@Ann\n\n## Digest"],
    ["Time to go, @Ann", "Time to go, @Ann"],
  ])("that the model words as %j mentions its maker once", async (text, posted) => {
    await plant({ target: G });
    await start(EN, ({ delivery }) => delivery.deliver({ text }));
    await isGone();
    expect(said().map((it) => [it.text, it.payload.mention.uids])).toEqual([[posted, ["ann"]]]);
  });

  test("is not posted for someone who has left the group, who is told so once, and goes on when she is back", async () => {
    const setClock = clock();
    fake.removeMember("g2", "ann", { silent: true });
    await plant({ target: G, isText: true });
    await start(EN);
    await eventually("the pause", () => store().all()[0].paused);
    await setClock(HOUR);
    await eventually("the second try", () => audit().length === 2 && !store().isHeld("j0"));
    expect(said().map(({ target, text }) => [target, text])).toEqual([
      ["user:ann", expect.stringMatching(/is paused[^]*job 0/)],
    ]);
    fake.addMember("g2", "ann");
    await setClock(2 * HOUR);
    await isGone();
    expect(texts()[1]).toMatch(/^@Ann job 0\n\n\(This was due at/);
  });

  test("is paused with a word when the operator has turned schedules off", async () => {
    await plant({ isText: true });
    await start({ ...EN, schedules: { enabled: false } });
    await eventually("the pause", () => store().all()[0].paused);
    expect(texts()).toEqual([expect.stringContaining("the operator has turned schedules off")]);
  });

  test.each([{ isText: true }, {}])("%j that was posted just before a crash is not posted again", async (job) => {
    const planted = { ...job, target: G, due: Date.now() - 1000 };
    await plant(planted);
    await start(EN);
    await isGone();
    await stop();
    for (let at = 0; at < 40; at++) fake.post("bob", G, "talk", { silent: true });
    await plant(planted);
    await start(EN);
    await isGone();
    expect(said()).toHaveLength(1);
  });

  test.each([true, undefined])("that is cancelled during its checks does not run (plain text: %s)", async (isText) => {
    await start(EN);
    const hold = fake.hold("getGroup");
    await plant({ target: G, isText });
    await hold.arrived;
    await store().remove("j0");
    hold.release();
    await eventually("the run's end", () => !store().isHeld("j0"));
    expect(fake.sent).toEqual([]);
  });

  test("from the model does not fold away the progress of a turn that still runs", async () => {
    const gate = Promise.withResolvers();
    onTestFinished(() => gate.resolve());
    await start({ ...EN, progressAfterMs: 1 }, ({ ctxPayload, delivery }) =>
      ctxPayload.sender.id === "bob" ? gate.promise : delivery.deliver({ text: "the digest" }, { kind: "final" }),
    );
    mention("bob", G, "take your time");
    await fake.waitForSent({ text: "Working" }, WAIT);
    await plant({ target: G });
    await isGone();
    expect([texts().length, fake.seenBy("bob", G).flatMap(({ folded }) => folded)]).toEqual([2, []]);
  });

  test("outlasts a server that refuses it", async () => {
    const setClock = clock();
    await plant({ isText: true });
    fake.fault("sendMessage", { kind: "refuse", code: "request_invalid" }, { times: 1 });
    await start(EN);
    await eventually("the failure", () => store().all()[0].failing && !store().isHeld("j0"));
    await setClock(120_000);
    await isGone();
    expect(texts()).toEqual(["job 0"]);
  });
});

describe("a run whose model fails", () => {
  test.each(Object.keys(FAILURES))(
    "with %s is tried again under a new id, and nobody sees the failure",
    async (how) => {
      const setClock = clock();
      await plant({});
      await start(EN, (run) => {
        run.replyOptions.onAgentRunStart();
        return turns.length === 1 ? FAILURES[how](run) : run.delivery.deliver({ text: "the digest" });
      });
      await eventually("the failure", () => store().all()[0].failing && !store().isHeld("j0"));
      await setClock(11_000);
      await isGone();
      expect([texts(), new Set(turns.map(({ messageId }) => messageId)).size]).toEqual([["the digest"], 2]);
    },
  );

  test("for an hour, also across a restart, is given up with its prompt, and the schedule goes on", async () => {
    const setClock = clock();
    await plant({ cron: "0 0 1 1 *", target: G });
    await start(EN, FAILURES["an error's text"]);
    await eventually("the first failure", () => store().all()[0].failing);
    await stop();
    await setClock(HOUR - 60_000);
    await start(EN, FAILURES["an error's text"]);
    await eventually("the second", () => store().all()[0].failing.retry === 2 && !store().isHeld("j0"));
    expect(texts()).toEqual([]);
    await setClock(HOUR + 60_000);
    await eventually("the next run", () => store().all()[0].due > Date.now());
    expect([texts(), store().all()[0].failing]).toEqual([
      [
        expect.stringMatching(
          /^@Ann The run of schedule j0 at .* could not be done.* Its next run is at .*\n```\njob 0\n```$/,
        ),
      ],
      undefined,
    ]);
  });
});

describe("a confirmation", () => {
  test("ends the answer, with the time in words and three runs, and the schedule waits for it", async () => {
    await startWithModel();
    await turn("ann", G, async ({ schedule, answer }) => {
      await schedule({ action: "create", prompt: "Digest", cron: "30 17 * * 1-5" });
      await schedule(REMINDER);
      await eventually("the reminder's time", () => Date.now() > store().all()[1].due + 200);
      expect(fake.sent).toEqual([]);
      await answer("好的");
    });
    await fake.waitForSent({ text: "@Ann Stand up" }, WAIT);
    const [answer] = texts();
    expect(answer).toMatch(
      /^好的\n\nSchedule \w+ is set to run every Monday to Friday at 5:30 pm\. [^]*Digest[^]*Stand up/,
    );
    expect([answer.match(/day \d{4}-\d\d-\d\d 17:30/g).length >= 3, texts().length]).toEqual([true, 2]);
    expect(fake.seenBy("ann", G).flatMap(({ folded }) => folded)).toEqual([]);
  });

  test.each([
    ["gives no answer", async () => {}],
    ["leaves a block of code open", ({ answer }) => answer("```\nopen")],
  ])("is posted alone if the model %s", async (_what, end) => {
    await startWithModel();
    await turn("ann", "dm", async (tools) => (await tools.schedule(REMINDER), end(tools)));
    await isGone();
    expect(texts().slice(-2)).toEqual([
      expect.stringMatching(/^Schedule \w+ is set to run (?:today|tomorrow) at/),
      "Stand up",
    ]);
  });

  test("that a crash cut off is posted at the next start, before the first run", async () => {
    await plant({ isText: true, unconfirmed: true });
    await start(EN);
    await isGone();
    expect(texts()).toEqual([expect.stringContaining("is set"), "job 0"]);
  });

  test("that can never be posted takes its schedule away, and the maker is told", async () => {
    await plant({ isText: true, unconfirmed: true, target: "group:g1____t9" });
    await start(EN);
    await isGone();
    expect(said().map(({ target, text }) => [target, text])).toEqual([
      ["user:ann", expect.stringContaining("was not set")],
    ]);
  });

  test("of a cancellation ends the answer too", async () => {
    await plant({ target: G, due: Date.now() + HOUR });
    await startWithModel();
    await turn(
      "ann",
      G,
      async ({ schedule, answer }) => (await schedule({ action: "cancel", id: "j0" }), answer("OK")),
    );
    expect(texts()).toEqual(["OK\n\nSchedule j0 is cancelled.\n```\njob 0\n```"]);
  });
});

describe("the next turn", () => {
  const promptOf = (where) => turn("ann", where, async ({ prompt }) => prompt);

  test.each(["dm", G])("in %s is shown what schedules posted there, once, unless it was revoked", async (where) => {
    const target = where === "dm" ? "user:ann" : where;
    await plant(
      { target, isText: true },
      { target, isText: true },
      { target, prompt: "digest" },
      { target: "group:g1", isText: true },
    );
    let isDigest = true;
    await start({ ...EN, historyLimit: 0 }, ({ delivery }) => isDigest && delivery.deliver({ text: "3. Kafka" }));
    await isGone();
    isDigest = false;
    await stop();
    await startWithModel({ historyLimit: 0 });
    fake.recall(said().find(({ text }) => text.endsWith("job 1")));
    const [first, second] = [await promptOf(where), await promptOf(where)];
    expect([first, second].map((prompt) => prompt.match(/job \d|3\. Kafka/g)?.sort())).toEqual([
      ["3. Kafka", "job 0"],
      undefined,
    ]);
  });

  test("after /new is not", async () => {
    await plant({ isText: true });
    await startWithModel();
    await isGone();
    fake.post("ann", "user:bot_a", "/new");
    expect(await promptOf("dm")).not.toContain("job 0");
  });
});

describe("time that is lost", () => {
  test("is told of, with the words, for a reminder that is 25 hours late and for a daily one's missed days", async () => {
    await plant(
      { isText: true, due: Date.now() - 25 * HOUR },
      { maker: "bob", target: G, cron: "0 0 * * *", due: Date.now() - 96 * HOUR },
    );
    await start(EN);
    await eventually("all to move on", () =>
      store()
        .all()
        .every(({ due }) => due > Date.now()),
    );
    expect(fake.seenBy("ann", "user:bot_a").at(-1).text).toMatch(/was skipped.*It will not run again\.\n```\njob 0/);
    expect(
      said()
        .filter(({ target }) => target === G)
        .map(({ text }) => text),
    ).toEqual([expect.stringMatching(/^@Bob The run .* was skipped.*since then were skipped too/), "@Bob done"]);
  });

  test("is told of in private, and not in the group, if the maker has left it", async () => {
    fake.removeMember("g2", "ann", { silent: true });
    await plant({ target: G, isText: true, due: Date.now() - 25 * HOUR });
    await start(EN);
    await isGone();
    expect(said().map(({ target }) => target)).toEqual(["user:ann"]);
  });

  test("is none if the clock is a year ahead for a moment", async () => {
    const setClock = clock();
    await start(EN);
    await create("ann", "user:ann");
    await call("ann", "user:ann", { ...REMINDER, at: "in 2 days" });
    const before = store().all();
    await setClock(365 * 24 * HOUR);
    mention("ann", G, "meanwhile");
    await fake.waitForSent({ target: G }, WAIT);
    await setClock(0);
    await stop();
    expect([store().all(), audit().filter((it) => !it.includes("create"))]).toEqual([before, []]);
  });

  test("is none for a daily schedule that a wrong clock has moved to next year", async () => {
    await plant({ cron: "0 9 * * *", due: Date.now() + 365 * 24 * HOUR });
    await start(EN);
    await eventually("it to be due within a day", () => store().all()[0].due <= Date.now() + 24 * HOUR);
    expect([new Date(store().all()[0].due).getUTCHours(), fake.sent]).toEqual([9, []]);
  });
});

describe("many schedules", () => {
  test("of one person run one at a time, and hold up neither her own turns nor anyone's schedules", async () => {
    const gate = Promise.withResolvers();
    await plant({}, {}, {}, { isText: true }, { maker: "bob", target: "user:bob" });
    const isHers = ({ sender, messageId }) => sender.id === "ann" && messageId.startsWith("sched");
    await start(
      EN,
      async ({ ctxPayload, delivery }) => (
        isHers(ctxPayload) && (await gate.promise),
        delivery.deliver({ text: "done" })
      ),
    );
    fake.post("ann", "user:bot_a", "hello");
    await turnAbout("hello");
    await eventually("all but her slow ones", () => store().all().length === 3 && turns.some(isHers));
    expect(turns.filter(isHers)).toHaveLength(1);
    await store().remove("j2");
    gate.resolve();
    await isGone();
    expect(turns.filter(isHers)).toHaveLength(2);
  });

  test("that are due at once all arrive, plain reminders first and each maker's first before anyone's third", async () => {
    await restartAs({ rateLimits: false });
    const makers = Array.from({ length: 100 }, (_, at) => `p${at}`);
    for (const uid of makers) {
      fake.addPerson(uid);
      fake.addFriend(uid);
    }
    const jobsOf = (maker) =>
      Array.from({ length: 10 }, (_, at) => ({ maker, target: `user:${maker}`, isText: at >= 3 }));
    await plant(...makers.flatMap(jobsOf));
    await start(EN);
    await eventually("all of them", () => store().all().length === 0, 150_000);
    const [reminders, runs] = [false, true].map((isRun) => fake.sent.filter(({ text }) => (text === "done") === isRun));
    expect([new Set(reminders.map(({ text }) => text)).size, reminders.length, runs.length]).toEqual([700, 700, 300]);
    // The last eight reminders may still be on their way when the first run starts.
    expect(fake.sent.indexOf(runs[0])).toBeGreaterThanOrEqual(692);
    for (const sent of [reminders, runs])
      expect(new Set(sent.slice(0, 150).map(({ target }) => target)).size).toBe(100);
  }, 180_000);
});
