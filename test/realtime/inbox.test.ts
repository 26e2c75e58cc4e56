import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { describe, expect, it, onTestFinished } from "vitest";
import { DmworkAuthError, openInbox } from "../../src/index.ts";
import { clientOf, offline, scriptedSocket, secondsAgo, startFake, tempDir, until, watchInbox } from "./harness.ts";

async function setUp() {
  const fake = await startFake();
  const stateDir = await tempDir();
  const start = async (options) => {
    const bot = await watchInbox(clientOf(fake), { stateDir, ...options });
    await bot.sees("caught_up");
    return bot;
  };
  return { fake, stateDir, start };
}

describe("the inbox", () => {
  it("hands out no old history at a first start, nor at the next", async () => {
    const { fake, start } = await setUp();
    fake.post("ann", "user:ann", "a minute before", { timestamp: secondsAgo(60) });
    const first = await start();
    await offline(fake, first, () => undefined);
    await first.close();
    const second = await start();
    expect([...first.messages, ...second.messages]).toEqual([]);
  });

  it("hands out again what was not done, in order and ahead of newer messages, and never what was", async () => {
    const { fake, start } = await setUp();
    const first = await start();
    for (const text of ["a", "b", "c", "d"]) fake.post("ann", "group:g1", text);
    await first.gets("d");
    expect(first.deliveries.map(({ caughtUp }) => caughtUp)).toEqual([false, false, false, false]);
    await Promise.all(["d", "b", "d"].map((text) => first.delivery(text).done()));
    await first.close();

    fake.post("ann", "group:g1", "offline");
    const hold = fake.hold("syncMessages", { times: Infinity });
    const starting = start();
    await hold.arrived;
    fake.post("ann", "group:g1", "live");
    await until(() => expect(fake.sockets.unacknowledged()).toEqual([]));
    hold.release();
    const second = await starting;
    expect(second.texts()).toEqual(["a", "c", "offline", "live"]);
    expect(second.deliveries.map(({ caughtUp }) => caughtUp)).toEqual([true, true, true, false]);
    await Promise.all(second.deliveries.map(({ done }) => done()));
    await second.close();
    expect((await start()).messages).toEqual([]);
  });

  it("survives kill -9 in mid-turn", async () => {
    const { fake, stateDir, start } = await setUp();
    const program = `
      import { DmworkClient, openInbox } from ${JSON.stringify(new URL("../../src/index.ts", import.meta.url).href)};
      const [apiUrl, botToken, stateDir] = process.argv.slice(1);
      const inbox = await openInbox(new DmworkClient({ apiUrl, botToken }), { stateDir });
      console.log("open");
      for await (const { message, done } of inbox) {
        if (message.payload.content === "answered") await done();
        console.log(message.payload.content);
      }`;
    const args = ["--input-type=module", "-e", program, fake.apiUrl, fake.botToken, stateDir];
    const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
    onTestFinished(() => child.kill("SIGKILL"));
    const lines = [];
    createInterface(child.stdout).on("line", (line) => lines.push(line));
    await until(() => expect(lines).toEqual(["open"]));
    for (const text of ["in mid-turn", "answered", "just taken in"]) fake.post("ann", "user:ann", text);
    await until(() => expect(lines).toHaveLength(4));
    child.kill("SIGKILL");
    await once(child, "exit");

    fake.addFriend("zed");
    fake.post("zed", "user:zed", "first DM");
    const bot = await start();
    expect(bot.texts("user:ann")).toEqual(["in mid-turn", "just taken in"]);
    expect(bot.texts("user:zed")).toEqual(["first DM"]);
    expect(bot.of("state_recovered")).toEqual([]);
  });

  it("keeps a first DM after its event has been cleared", async () => {
    const { fake, start } = await setUp();
    await (await start()).close();
    fake.post("bob", "user:bob", "first DM");
    const second = await start({ timing: { eventsIntervalMs: 10 } });
    await until(async () => expect(await clientOf(fake).events.list()).toEqual([]));
    await second.close();
    expect((await start()).texts()).toEqual(["first DM"]);
  });

  it("skips and reports what is older than maxAgeMs, done or not", async () => {
    const fake = await startFake();
    const stateDir = await tempDir();
    // The first run is an hour ago by the server's clock.
    const { wsUrl, peers } = await scriptedSocket((peer) => peer.accept({ timeDiff: "-3600000" }));
    const first = await watchInbox(clientOf(fake), { stateDir, wsUrl });
    const { message_id, message_seq, timestamp } = fake.post("ann", "user:ann", "unfinished", {
      timestamp: secondsAgo(3000),
    });
    peers[0].post("unfinished", { messageId: message_id, messageSeq: message_seq, timestamp });
    await first.gets("unfinished");
    await first.close();

    fake.post("ann", "group:g1", "stale", { timestamp: secondsAgo(2000) });
    fake.post("ann", "group:g1", "fresh", { timestamp: secondsAgo(100) });
    const second = await watchInbox(clientOf(fake), { stateDir, maxAgeMs: 1_000_000 });
    await second.sees("caught_up");
    expect(second.texts()).toEqual(["fresh"]);
    expect(new Set(second.of("skipped").map(({ target, reason }) => [target, reason].join(" ")))).toEqual(
      new Set(["user:ann too_old", "group:g1 too_old"]),
    );
  });

  it("reports an unfinished message that it may no longer read, once", async () => {
    const { fake, start } = await setUp();
    const first = await start();
    fake.post("ann", "group:g1", "unfinished");
    await first.gets("unfinished");
    await first.close();
    fake.removeMember("g1", "bot_a");
    const second = await start();
    expect(second.of("skipped")).toMatchObject([{ target: "group:g1", reason: "unreadable" }]);
    await second.close();
    expect((await start()).of("skipped")).toEqual([]);
  });

  it("stores neither text nor the token, and no command", async () => {
    const { fake, stateDir, start } = await setUp();
    const bot = await start();
    const posted = fake.post("ann", "user:ann", "confidential");
    fake.recall(posted);
    await until(() => expect(bot.messages).toHaveLength(2));
    await bot.close();
    await bot.deliveries[1].done();
    const [name] = await readdir(stateDir);
    const state = await readFile(join(stateDir, name), "utf8");
    expect(state).toContain(posted.message_id);
    for (const secret of ["confidential", fake.botToken, bot.messages[1].message_id])
      expect(state).not.toContain(secret);
  });

  it("takes done() after the loop is left, and refuses it after close()", async () => {
    const { fake, stateDir, start } = await setUp();
    const inbox = await openInbox(clientOf(fake), { stateDir });
    for (const text of ["finished late", "too late", "never read"]) fake.post("ann", "user:ann", text);
    const deliveries = [];
    for await (const delivery of inbox) if (deliveries.push(delivery) === 2) break;
    await until(() => expect(fake.sockets.open).toBe(0));
    await deliveries[0].done();
    await Promise.all([inbox.close(), inbox.close()]);
    await expect(deliveries[1].done()).rejects.toMatchObject({ code: "inbox_closed" });
    expect((await start()).texts()).toEqual(["too late", "never read"]);
  });

  it("waits out passing failures of register", async () => {
    const { fake, start } = await setUp();
    for (const fault of [{ kind: "rateLimit", retryAfter: 0 }, { kind: "status", status: 502 }, { kind: "reset" }]) {
      fake.fault("register", fault, { times: 1 });
    }
    expect((await start()).codes()).toEqual(["rate_limited", "server_error", "connection_lost"]);
  });

  it("rejects a wrong token, a missing stateDir, and an abort while it waits", async () => {
    const { fake, stateDir } = await setUp();
    await expect(openInbox(clientOf(fake, { botToken: "bf_wrong" }), { stateDir })).rejects.toThrow(DmworkAuthError);
    await expect(openInbox(clientOf(fake), { stateDir: " " })).rejects.toThrow(/stateDir: must be the path/);
    fake.fault("register", { kind: "rateLimit", retryAfter: 600 });
    const controller = new AbortController();
    const onStatus = () => controller.abort(new Error("enough"));
    await expect(openInbox(clientOf(fake), { stateDir, signal: controller.signal, onStatus })).rejects.toThrow(
      "enough",
    );
    expect(await readdir(stateDir)).toEqual([]);
  });
});
