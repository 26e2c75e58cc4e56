import { copyFileSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { eventually } from "../../../harness/loopback.ts";
import { mayUseTool } from "../../../src/plugin/agent/session-guard.ts";
import { schedules } from "../../../src/plugin/commands/schedules.ts";
import { checkSchedules } from "../../../src/plugin/doctor/storage.ts";
import { cfg, fake, freshForEachTest, start, stop, turnAbout, turns, WAIT } from "../running.ts";
import { audit, call, create, EN, HOUR, plant, store } from "./support.ts";

freshForEachTest();

async function command(flags) {
  let out = "";
  await schedules(cfg, flags, { out: (text) => (out += text), err: () => {}, interactive: false });
  return out;
}

describe("making a schedule", () => {
  test("tells the chat all of it, as text, with the next run", async () => {
    await start(EN);
    const prompt = "Greet @all <!-- and ``` leak -->\u{e0041}\u202e";
    const { data } = await create("bob", "group:g2", { prompt, cron: "０　９ * * *", timeZone: "asia/shanghai" });
    expect(data.nextRun).toMatch(/^\d{4}-\d\d-\d\d 09:00 \(Asia\/Shanghai\)$/);
    const [{ target, text, payload }] = fake.sent;
    expect([target, payload.mention, text.includes(data.nextRun), text.includes(data.id)]).toEqual([
      "group:g2",
      {},
      true,
      true,
    ]);
    expect(text).toContain(`\n\`\`\`\`\n${store().all()[0].prompt}\n\`\`\`\``);
    expect([data.prompt, audit()]).toEqual(["Greet @all <!-- and ``` leak -->", ["schedule:create bob allowed"]]);
  });

  test("stores nothing if the chat cannot be told", async () => {
    await start(EN);
    fake.fault("sendMessage", { kind: "refuse", code: "not_friend" });
    expect([(await create("ann", "user:ann")).ok, store().all()]).toEqual([false, []]);
  });

  test.each([
    [{ cron: "*/5 * * * *" }, "at least 60 minutes"],
    [{ cron: "0,30 9 1 1 *" }, "at least 60 minutes"],
    [{ cron: "* 0 9 * * *" }, "at least 60 minutes"],
    [{ cron: "every day" }, "five fields"],
    [{ cron: "0 9 30 2 *" }, "never runs"],
    [{ cron: "2099-01-01T09:00:00" }, "five fields"],
    [{ timeZone: "Beijing" }, "such as Asia/Shanghai"],
    [{ cron: "", at: "tomorrow" }, "with its hour"],
    [{ cron: null, at: "2020-01-01 09:00" }, "has passed: it is 20"],
    [{ at: "tomorrow 9am" }, "one of at and cron"],
    [{ prompt: " " }, "Write in prompt"],
    [{ prompt: "x".repeat(1001) }, "at most 1000"],
    [{ text: "Stand up" }, "one of text and prompt"],
    [{ prompt: null, text: "x".repeat(1001) }, "at most 1000"],
    [{ cron: "0 9 1-7 * 1" }, '"0 9 * * 1#1"'],
    [{ cron: "30 8 8-14 * WED" }, '"30 8 * * 3#2"'],
    [{ cron: "0 17 25-31 * 5" }, '"0 17 * * 5L"'],
    [{ cron: "0 9 1,15 * 1-5" }, "make two schedules"],
    [{ timeZone: "CST" }, "Ask which is meant, and write its name: Asia/Shanghai, America/Chicago"],
    [{ timeZone: "ｂｓｔ" }, "Europe/London"],
    [{ timeZone: "IST" }, "Asia/Kolkata"],
    [{ timeZone: "Etc/GMT+8" }, "Ask which is meant"],
    [{ cron: null, at: "01/02/2099 9:00" }, "can mean 2099-01-02 09:00"],
    [{ action: "pause" }, "create, list or cancel"],
  ])("with %j says what to write", async (args, advice) => {
    await start(EN);
    expect(await create("ann", "user:ann", args)).toEqual({
      ok: false,
      code: "invalid_argument",
      error: expect.stringContaining(advice),
    });
    expect([fake.sent, store().all()]).toEqual([[], []]);
  });

  test("keeps to the limit for each person, also for calls at once", async () => {
    await start({ schedules: { maxPerPerson: 2 } });
    const results = await Promise.all(["ann", "ann", "ann", "bob"].map((who) => create(who, `user:${who}`)));
    expect([results.filter(({ ok }) => ok).length, store().all().length]).toEqual([3, 3]);
  });

  test("needs a person, and the operator's leave", async () => {
    await plant({});
    await start({ schedules: { enabled: false } });
    const results = await Promise.all([
      create(undefined, "user:ann"),
      create("iwh_1", "group:g2"),
      create("ann", "user:ann"),
    ]);
    expect([results.map(({ code }) => code), turns]).toEqual([
      ["unknown_requester", "unknown_requester", "disabled"],
      [],
    ]);
  });
});

test("people list and cancel only their own, and in a group only that group's", async () => {
  await start(EN);
  const [{ data: mine }, { data: inGroup }] = [await create("ann", "user:ann"), await create("ann", "group:g2")];
  const ids = async (who, where) => (await call(who, where, { action: "list" })).data.schedules.map(({ id }) => id);
  expect([await ids("ann", "user:ann"), await ids("ann", "group:g2"), await ids("bob", "group:g2")]).toEqual([
    [mine.id, inGroup.id],
    [inGroup.id],
    [],
  ]);
  expect((await call("bob", "group:g2", { action: "cancel", id: inGroup.id })).ok).toBe(false);
  expect((await call("ann", "group:g2", { action: "cancel", id: mine.id })).ok).toBe(false);
  expect((await call("ann", "user:ann", { action: "Cancel", id: inGroup.id.toUpperCase() })).ok).toBe(true);
  expect([await ids("ann", "user:ann"), fake.sent.at(-1).text]).toEqual([
    [mine.id],
    expect.stringContaining("is cancelled"),
  ]);
});

describe("a schedule that is due", () => {
  test("runs as its maker with reading tools alone, in a session of its own, and is then gone", async () => {
    await start({});
    await create("olga", "user:olga", { cron: undefined, at: "in 1 second", prompt: "/new" });
    const { sender, access, route, extra } = await turnAbout("/new");
    expect([sender.id, access.toolPolicy.allow, access.commands.authorized]).toEqual([
      "olga",
      ["dmwork_read", "dmwork_search"],
      false,
    ]);
    expect(extra).toMatchObject({
      InputProvenance: { kind: "internal_system" },
      CommandInterpretationSuppressed: true,
    });
    // The same holds if the host resumes it after a kill.
    const resumed = { sessionKey: route.routeSessionKey, person: "olga" };
    expect(["exec", "message", "dmwork_schedule", "dmwork_read"].map((tool) => mayUseTool(cfg, resumed, tool))).toEqual(
      [false, false, false, true],
    );
    expect((await fake.waitForSent({ text: "done" }, WAIT)).target).toBe("user:olga");
    await eventually("the job to go", () => store().all().length === 0);
    expect(audit()).toEqual(["schedule:create olga allowed", "schedule:run olga allowed"]);
  });

  test("runs once after days offline, for its latest time only, and not again after a restart", async () => {
    await plant(
      { cron: "0 0 * * *", due: Date.now() - 72 * HOUR },
      { due: Date.now() - 25 * HOUR },
      { due: Date.now() - 23 * HOUR },
    );
    await start({});
    await eventually("all to move on", () =>
      store()
        .all()
        .every(({ due }) => due > Date.now()),
    );
    await stop();
    await start({});
    fake.post("ann", "user:bot_a", "hello");
    await turnAbout("hello");
    const midnight = new Date().setUTCHours(0, 0, 0, 0);
    expect(
      turns
        .map(({ messageId }) => messageId)
        .filter((id) => id.startsWith("sched"))
        .sort(),
    ).toEqual([`sched-j0-${midnight}`, expect.stringMatching(/^sched-j2-/)]);
    expect(audit()).toContain("schedule:skip ann allowed");
  });

  test.each([
    ["has left the group", { target: "group:g2" }, {}, () => fake.removeMember("g2", "ann", { silent: true })],
    ["is no friend", { maker: "zed", target: "user:zed" }, {}, () => {}],
    ["is no longer allowed", {}, { dmPolicy: "allowlist", allowFrom: ["bob"] }, () => {}],
    ["made it in a thread that is gone", { target: "group:g1____t9" }, {}, () => {}],
  ])("pauses, and says so if it can, if its maker %s", async (_name, job, settings, change) => {
    await plant(job, { ...job, cron: "0 0 * * *" });
    change();
    await start(settings);
    await eventually(
      "both to pause",
      () =>
        store()
          .all()
          .filter(({ paused }) => paused).length === 2,
    );
    const told = job.maker ? [] : [0, 1].map((at) => `user:ann 你的定时任务 j${at} 已暂停`);
    const sent = fake.sent.map(({ target, text }) => `${target} ${text.split("：")[0]}`);
    expect([turns, sent.sort((a, b) => a.localeCompare(b))]).toEqual([[], told]);
  });

  test("waits while membership cannot be checked, and runs when it can", async () => {
    await plant({ target: "group:g2", paused: true, cron: "0 0 * * *" });
    fake.fault("listGroupMembers", { kind: "refuse", code: "request_invalid" });
    await start({});
    await eventually("the refusal", () => audit().includes("schedule:run ann unavailable"));
    expect(turns).toEqual([]);
    await stop();
    fake.clearFaults();
    await start({});
    await turnAbout("job 0");
    await eventually("it to be running again", () => !store().all()[0].paused);
  });

  test("does not run for the same uid on another server or bot", async () => {
    await plant({ apiUrl: "https://other.example.com" }, { botId: "bot_b" }, {});
    await start({});
    await eventually("the third to go", () => store().all().length === 2);
    expect(turns).toHaveLength(1);
  });
});

describe("the file", () => {
  test("of format 1 is listed and cancelled by the operator, past a lock that a dead process left", async () => {
    await start({});
    copyFileSync(new URL("../../samples/schedules-v1.json", import.meta.url), store().path);
    mkdirSync(`${store().path}.lock`);
    utimesSync(`${store().path}.lock`, 1, 1);
    expect(await command({})).toContain(
      "by ann in user:ann, 0 9 * * *, next 2026-12-22 09:00 (Asia/Shanghai)\n  把各群要点发给我",
    );
    await command({ cancel: "1A2B3C4D" });
    expect(JSON.parse(await command({ json: true })).schedules).toMatchObject([
      { id: "5e6f7a8b", maker: "bob", paused: true },
    ]);
    await expect(command({ cancel: "nothing" })).rejects.toThrow("no schedule");
    expect(audit()).toEqual(["schedule:cancel (operator) allowed"]);
  });

  test("with a reminder, a run that is failing and one that is not confirmed opens whole", () => {
    const sample = new URL("../../samples/schedules-v1-reminders.json", import.meta.url);
    mkdirSync(dirname(store().path), { recursive: true });
    copyFileSync(sample, store().path);
    expect(store().all()).toEqual(JSON.parse(readFileSync(sample, "utf8")).jobs);
  });

  test("that the operator takes a schedule from has its maker told", async () => {
    await start(EN);
    await plant({ target: "group:g2", due: Date.now() + HOUR });
    await command({ cancel: "j0" });
    expect(fake.sent.map(({ text }) => text)).toEqual([
      "@Ann Your schedule j0 was cancelled by the operator.\n```\njob 0\n```",
    ]);
  });

  test.each(['{"v":1,"jobs":[{"id"', '{"v":2,"jobs":[]}'])(
    "is an error, and is left alone, if it holds %s",
    async (text) => {
      await start({});
      writeFileSync(store().path, text);
      expect([
        (await create("ann", "user:ann")).code,
        (await call("ann", "user:ann", { action: "list" })).code,
      ]).toEqual(["unavailable", "unavailable"]);
      expect([readFileSync(store().path, "utf8"), checkSchedules("default")[0].severity]).toEqual([text, "error"]);
    },
  );
});
