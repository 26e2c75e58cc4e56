import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { expect, test } from "vitest";
import { searchIndex } from "../../../src/plugin/commands/search-index.ts";
import { run, sampleSetup } from "./support.ts";

test("the index is absent, then rebuilt with progress, shown, and purged", async () => {
  const { fake, configWith } = await sampleSetup();
  const cfg = configWith();
  expect(await run(searchIndex, cfg, {})).toMatchObject({ exit: 0, out: expect.stringContaining("no index yet") });

  const rebuilt = await run(searchIndex, cfg, { rebuild: true });
  expect(rebuilt.err).toMatch(/\[#{24}\] (\d+)\/\1 conversations, \d+ messages\n$/);
  const { out } = await run(searchIndex, cfg, {});
  expect(out).toMatch(/\d+ message\(s\) in \d+ KiB; (\d+) of \1 conversation\(s\) complete/);
  expect(out).toMatch(/^Architecture \(group:g1\) +3 +20\S+ +20\S+ +complete$/m);

  const purged = await run(searchIndex, cfg, { purge: true, json: true });
  expect(purged).toMatchObject({ exit: 0, data: { accounts: [{ account: "default", messages: 0, complete: false }] } });
  expect(fake.requestsTo("register")).toEqual([]);
});

test("a rebuild that cannot reach the server fails, and keeps the index", async () => {
  const { fake, configWith } = await sampleSetup();
  await run(searchIndex, configWith(), { rebuild: true });
  fake.fault("*", { kind: "html" });
  expect(await run(searchIndex, configWith(), { rebuild: true })).toMatchObject({
    exit: 3,
    err: expect.stringContaining("HTML"),
  });
  expect((await run(searchIndex, configWith(), {})).out).toMatch(/did not confirm[^]*group:g1 +3 /);
});

test("it says how many of an earlier release's messages are yet to be screened", async () => {
  const { home, configWith } = await sampleSetup();
  await run(searchIndex, configWith(), { rebuild: true });
  expect((await run(searchIndex, configWith(), {})).out).not.toContain("Screening");
  const database = new DatabaseSync(join(home, "dmwork/default/search/index.sqlite"));
  const { count } = database.prepare("SELECT count(*) AS count FROM messages").get();
  database.exec("INSERT INTO unscreened SELECT conversation, min(seq), max(seq) FROM messages GROUP BY conversation");
  database.close();
  expect((await run(searchIndex, configWith(), {})).out).toContain(`Screening: ${count} message(s)`);
});

test("it says how far the reading of files has got, unless that is off", async () => {
  const { fake, home, configWith } = await sampleSetup();
  for (const name of ["a", "b", "c"]) fake.post("olga", "group:g1", { type: 8, name, url: `chat/1/${name}` });
  await run(searchIndex, configWith(), { rebuild: true });
  const database = new DatabaseSync(join(home, "dmwork/default/search/index.sqlite"));
  const settle =
    "UPDATE carriers SET state = ? WHERE position = (SELECT max(position) FROM carriers WHERE state = 'waiting')";
  for (const state of ["read", "incomplete"]) database.prepare(settle).run(state);
  database.close();
  expect((await run(searchIndex, configWith(), {})).out).toMatch(
    /Files: 1 of 3 .* 1 are waiting .* 1 could not be read/,
  );
  expect((await run(searchIndex, configWith({ search: { files: false } }), {})).out).not.toContain("Files:");
});

test("one account's fault does not hide the others", async () => {
  const { configWith } = await sampleSetup();
  const cfg = configWith({ accounts: { broken: { botToken: "a b" }, default: { search: { backend: "off" } } } });
  expect(await run(searchIndex, cfg, { json: true })).toMatchObject({
    exit: 3,
    data: { accounts: [{ account: "broken", error: expect.stringContaining("botToken") }, { state: "disabled" }] },
  });
});

test.each([
  [{ rebuild: true, purge: true }, "not both"],
  [{ purge: true }, "Name the account with --account: a, b"],
])("%j is wrong use", async (flags, expected) => {
  const { configWith } = await sampleSetup();
  const cfg = configWith({ accounts: { a: {}, b: { botToken: "bf_b" } } });
  expect(await run(searchIndex, cfg, flags)).toMatchObject({ exit: 2, err: expect.stringContaining(expected) });
});
