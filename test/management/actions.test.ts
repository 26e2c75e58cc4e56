import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sizeOf } from "../../src/util/result-size.ts";
import { readMembers } from "../../src/management/arguments.ts";
import { MANAGEMENT_ACTIONS } from "../../src/management/rights.ts";
import { ANN, BOB, codeOf, controlClock, dataOf, OLGA, temporaryFolder } from "../recall/harness.ts";
import { CARA, MAX, team } from "./team.ts";

const IN_G1 = { requester: "max", origin: "group:g1" };
const IN_T1 = { requester: "max", origin: "group:g1____t1" };
const RENAME = { action: "update-group", groupId: "g1", name: "Roadmap" };

describe("results", () => {
  test("a group is changed and read back", async () => {
    const { ask } = team();
    const run = async (action: string, args = {}) => dataOf(await ask(IN_G1, { action, ...args }));
    expect(await run("group-md-read")).toEqual({ content: "", version: 0, updated_at: null, updated_by: "" });
    expect(await run("group-md-update", { message: "# 规则\n" })).toEqual({ updated: true, version: 1 });
    expect(await run("group-md-read")).toMatchObject({ content: "# 规则\n", version: 1, updated_by: "bot_a" });
    expect(await run("update-group", { notice: "Friday" })).toEqual({ updated: true, groupId: "g1" });
    await run("update-group", { name: "Roadmap", notice: "" });
    const record = { group_no: "g1", name: "Roadmap", creator: "cara", status: 1, created_at: expect.any(String) };
    expect(await run("group-info")).toEqual({ ...record, notice: "Friday" });
    await run("update-group", { notice: "" });
    expect(await run("group-info")).toEqual({ ...record, notice: "" });
    expect(await run("add-members", { members: "bob，newcomer" })).toEqual({ ok: true, added: 2 });
    expect(await run("remove-members", { members: ["newcomer"] })).toEqual({ ok: true, removed: 1 });
    expect((await run("group-members"))["members"]).toContainEqual({ uid: "bob", name: "Bob", role: 0, robot: 0 });
  });

  test("a thread is made, used and deleted", async () => {
    const { ask } = team();
    const made = dataOf(await ask(IN_G1, { action: "create-thread", threadName: "Budget" }));
    expect(made).toEqual({ short_id: expect.stringMatching(/^\d{19}$/), name: "Budget", creator_uid: "bot_a" });
    const shortId = made["short_id"];
    const run = async (action: string, args = {}) => dataOf(await ask(IN_G1, { action, shortId, ...args }));
    expect(await run("thread-md-update", { content: "notes" })).toEqual({ updated: true, version: 1 });
    expect(await run("thread-md-read")).toMatchObject({ content: "notes" });
    expect(await run("get-thread")).toMatchObject({ name: "Budget", has_thread_md: true });
    expect(await run("list-thread-members")).toMatchObject({ members: [{ uid: "bot_a" }] });
    expect(await run("join-thread", { shortId: "t1" })).toEqual({ joined: true, groupId: "g1", shortId: "t1" });
    expect(await run("leave-thread", { shortId: "t1" })).toEqual({ left: true, groupId: "g1", shortId: "t1" });
    expect(await run("delete-thread")).toEqual({ deleted: true, groupId: "g1", shortId });
    expect(await run("list-threads")).toMatchObject({ threads: [{ short_id: "t2" }, { short_id: "t1" }] });
  });

  test("the voice context is written, read and deleted", async () => {
    const { ask } = team();
    const run = async (action: string, args = {}) =>
      dataOf(await ask(OLGA, { action: `voice-context-${action}`, ...args }));
    expect(await run("update", { content: "Kafka" })).toEqual({ updated: true });
    expect(await run("read")).toEqual({ has_context: true, context: "Kafka", updated_at: expect.any(String) });
    expect(await run("delete")).toEqual({ deleted: true });
    expect(await run("read")).toMatchObject({ has_context: false });
  });

  test("the bot's own changes show in list-groups at once", async () => {
    const { ask } = team();
    const names = async () =>
      (dataOf(await ask(BOB, { action: "list-groups" }))["groups"] as { name: string }[]).map((it) => it.name).sort();
    expect(await names()).toEqual(["General"]);
    await ask(ANN, { action: "create-group", members: ["bob"], name: "New" });
    await ask(MAX, { action: "add-members", groupId: "g1", members: ["bob"] });
    await ask(MAX, RENAME);
    expect(await names()).toEqual(["General", "New", "Roadmap"]);
  });

  test("a group is made in a space that its creator is in", async () => {
    const { ask, fake, changes } = team();
    fake.addSpace("partners", ["bot_a"]);
    fake.addPerson("guest", { spaces: ["partners"] });
    const create = async () => codeOf(await ask({ requester: "guest" }, { action: "create-group", members: "ann" }));
    expect(await create()).toBe("not_in_space");
    fake.addGroup("g3", { members: ["guest", "bot_a"] });
    await ask({ requester: "guest" }, { action: "group-info", groupId: "g3" });
    expect([await create(), changes()]).toMatchObject(["ok", [{ body: { space_id: "partners" } }]]);
  });

  test("an opt-out written through the bot stands when GROUP.md is unreadable", async () => {
    const { ask, fake, recall } = team();
    await ask(IN_G1, { action: "group-md-update", content: "crossChannelQueryable: false" });
    fake.fault("getGroupMd", { kind: "reset" });
    expect(codeOf(await recall.read({ ...ANN, target: "group:g1" }))).toBe("opted_out");
  });

  test.each(["list-threads", "get-thread"])("%s does not quote the thread's last message", async (action) => {
    const { ask, fake } = team();
    fake.post("tom", "group:g1____t1", { type: 1, content: "for cara alone", visibles: ["cara"] });
    expect(JSON.stringify(dataOf(await ask(ANN, { action, groupId: "g1", shortId: "t1" })))).not.toContain(
      "cara alone",
    );
  });

  const READS = MANAGEMENT_ACTIONS.filter((action) => /^(list|get|search)|(md-read|info|group-members)$/.test(action));

  test.each(READS)("%s from elsewhere is marked untrusted, and fits whatever people wrote", async (action) => {
    const { ask, fake } = team();
    const long = "长".repeat(3000);
    for (let index = 0; index < 60; index++) {
      fake.addPerson(`p${index}`, { name: long });
      fake.addMember("g1", `p${index}`);
      fake.post(`p${index}`, "group:g1____t1", long);
      fake.addThread(`g1____x${index}`, { name: long });
      fake.addGroup(`x${index}`, { name: long, members: ["ann", "bot_a"] });
    }
    fake.updateGroup("g1", { name: long, notice: long });
    for (const id of ["g1", "g1____t1"]) fake.setMd(id, long);
    const result = await ask(ANN, { action, groupId: "g1", shortId: "t1" }, { maxResultSize: 6000 });
    expect(sizeOf(result)).toBeLessThanOrEqual(6000);
    expect(dataOf(result)).toMatchObject({
      metadata: { trustLevel: "untrusted-data" },
      ...(action !== "get-thread" && { truncated: true, note: expect.any(String) }),
    });
  });

  test("a cut list goes on from nextOffset", async () => {
    const { ask } = team();
    const members = [];
    for (let offset: unknown = 0; offset !== undefined;) {
      const page = dataOf(await ask(IN_G1, { action: "group-members", offset }, { maxResultSize: 2120 }));
      members.push(page["members"]);
      offset = page["nextOffset"];
    }
    expect(members.length).toBeGreaterThan(2);
    expect(members.flat()).toEqual(dataOf(await ask(IN_G1, { action: "group-members" }))["members"]);
  });
});

describe("arguments", () => {
  test.each([
    [MAX, { groupId: "G1" }],
    [MAX, { group_id: "group:g1" }],
    [MAX, { groupId: "", target: "g-g1" }],
    [MAX, { to: "dmwork:channel:g1" }],
    [MAX, { groupId: "g1____t1", action: " Group_MD_Read " }],
    [IN_T1, {}],
  ])("%j with %j names group g1", async (asker, args) => {
    const { ask, records } = team();
    await ask(asker, { action: "group-md-read", ...args });
    expect(records).toMatchObject([{ action: "management:group-md-read", target: "g1", code: "allowed" }]);
  });

  test("a group whose id begins with g- is itself", async () => {
    const { ask, fake } = team();
    fake.addGroup("g-g1", { name: "Other", members: ["max", "bot_a"] });
    expect(dataOf(await ask(MAX, { action: "group-info", groupId: "g-g1" }))["name"]).toBe("Other");
  });

  test.each([
    [MAX, { groupId: "group:g1____t1" }],
    [MAX, { shortId: "group:g1____t1" }],
    [MAX, { groupId: "G1", short_id: "g1____t1" }],
    [IN_T1, {}],
  ])("%j with %j names thread t1", async (asker, args) => {
    expect(dataOf(await team().ask(asker, { action: "get-thread", ...args }))["name"]).toBe("Storage");
  });

  test.each([
    [{}, "invalid_argument", /Use one of: list-groups/],
    [{ action: "constructor" }, "invalid_argument", /Use one of/],
    [{ action: "group-info", groupId: "user:ann" }, "invalid_target", /group:<group id>/],
    [{ action: "group-info", groupId: "g1/../g2" }, "invalid_target", /group:<group id>/],
    [{ action: "delete-thread" }, "invalid_argument", /shortId is needed/],
    [{ action: "get-thread", shortId: 2 ** 61 }, "invalid_argument", /in quotes/],
    [{ action: "get-thread", groupId: "g2", shortId: "g1____t1" }, "invalid_argument", /different threads/],
    [{ action: "group-md-update", groupId: "g1____t1", content: "x" }, "invalid_argument", /names a thread/],
    [{ action: "group-md-update", content: " " }, "invalid_argument", /content is needed/],
    [{ action: "group-md-update", content: { text: "x" } }, "invalid_argument", /must be text/],
    [{ action: "update-group" }, "invalid_argument", /name, notice/],
    [{ action: "update-group", name: "名".repeat(51) }, "too_large", /at most 50/],
    [{ action: "add-members", members: " , " }, "invalid_argument", /at least one/],
    [{ action: "add-members", members: "Mei Lin" }, "invalid_argument", /not a uid/],
    [{ action: "add-members", members: "a,".repeat(201) }, "too_large", /at most 200/],
    [{ action: "remove-members", members: "pat,bob" }, "unknown_user", /"bob" is not in that group/],
    [{ action: "thread-md-read", shortId: "t9" }, "unknown_thread", /no such thread/],
    [{ action: "join-thread", shortId: "2000000000000000001" }, "unknown_thread", /no such thread/],
  ])("%j is refused, audited, and changes nothing", async (args, code, error) => {
    const { ask, records, changes } = team();
    expect(await ask(IN_T1, args)).toEqual({ ok: false, code, error: expect.stringMatching(error) });
    expect([records, changes()]).toMatchObject([[{ result: "denied", code }], []]);
  });

  test("members read the same as an array, as JSON text, and between any commas", () => {
    const uids = fc.uniqueArray(fc.stringMatching(/^[a-z][a-z0-9]{0,12}$/), { minLength: 1, maxLength: 20 });
    const spelling = fc.constantFrom("$", "user:$", "@$", "@[$:Name]", " $ ");
    const property = fc.property(
      uids,
      spelling,
      fc.constantFrom(",", ", ", "，", "、", "；", "\r\n"),
      (list, form, comma) => {
        const entries = list.map((uid) => form.replace("$", uid));
        for (const members of [entries, JSON.stringify(entries), entries.join(comma) + comma]) {
          expect(readMembers({ members })).toEqual(list);
        }
      },
    );
    fc.assert(property);
  });

  test("no arguments make a call throw or fail, or let an outsider touch a group", async () => {
    const { ask, changes, errors } = team();
    const value = fc.oneof(fc.constantFrom("g1", "G1", "g-g1", "g1____t1", "t1", "bob", "cara"), fc.anything());
    const keys = fc.constantFrom("groupId", "target", "shortId", "members", "content", "name", "creator", "requester");
    const actions = MANAGEMENT_ACTIONS.filter((action) => !/list-groups|search|create-group/.test(action));
    const property = fc.asyncProperty(fc.constantFrom(...actions), fc.dictionary(keys, value), async (action, args) => {
      expect((await ask(BOB, { ...args, action })).ok).toBe(false);
    });
    await fc.assert(property, { numRuns: 300 });
    expect([changes(), errors]).toEqual([[], []]);
  });
});

describe("the server's refusals", () => {
  type Fake = ReturnType<typeof team>["fake"];
  const nothing = () => undefined;

  test.each<[string, object, (fake: Fake) => unknown]>([
    ["not_group_admin", RENAME, (fake) => fake.setBotAdmin("g1", "bot_a", false)],
    ["group_disbanded", RENAME, (fake) => fake.disband("g1")],
    ["group_disbanded", { action: "create-thread", name: "x" }, (fake) => fake.disband("g1")],
    ["too_large", { action: "group-md-update", content: "字".repeat(4000) }, nothing],
    ["protected_member", { action: "remove-members", members: "max" }, nothing],
    ["unknown_user", { action: "add-members", members: "nobody" }, nothing],
    ["refused", { action: "leave-thread", shortId: "t2" }, nothing],
    ["unsupported", RENAME, (fake) => fake.fault("updateGroup", { kind: "refuse", code: "app_bot_unsupported" })],
    ["outcome_unknown", RENAME, (fake) => fake.fault("updateGroup", { kind: "reset" }, { after: true })],
    ["outcome_unknown", RENAME, (fake) => fake.fault("updateGroup", { kind: "status", status: 504 })],
    ["outcome_unknown", RENAME, (fake) => fake.fault("updateGroup", { kind: "html" }, { after: true })],
    ["unavailable", RENAME, (fake) => fake.fault("updateGroup", { kind: "rateLimit", retryAfter: 600 })],
  ])("%s for %j, in both languages", async (code, args, prepare) => {
    for (const locale of ["zh", "en"] as const) {
      const { ask, fake, changes, records } = team({ locale });
      prepare(fake);
      const error = expect.stringMatching(locale === "zh" ? /\p{Script=Han}{4}/u : /^[ -~]+\.$/);
      expect(await ask(CARA, { groupId: "g1", ...args })).toEqual({ ok: false, code, error });
      expect([changes().length, records.length]).toEqual([1, 1]);
    }
  });

  test("the older generation's refusal, which has no code, is still a refusal", async () => {
    const { ask, fake } = team({}, { generation: "older" });
    fake.setBotAdmin("g1", "bot_a", false);
    expect(await ask(CARA, RENAME)).toMatchObject({ code: "refused", error: expect.stringContaining("admin") });
  });

  test("a server with no speech service is named", async () => {
    const result = await team({}, { features: { speech: false } }).ask(OLGA, { action: "voice-context-delete" });
    expect(result).toMatchObject({ code: "unavailable", error: expect.stringContaining("speech service") });
  });
});

describe("timing", () => {
  test("a change is audited before it is sent, and not sent if it cannot be", async () => {
    const sentAtAudit: number[] = [];
    const audited = team({ audit: () => sentAtAudit.push(audited.changes().length) });
    await audited.ask(MAX, RENAME);
    expect([sentAtAudit, audited.changes().length]).toEqual([[0], 1]);

    const stateDir = join(temporaryFolder(), "state");
    writeFileSync(stateDir, "a file in the folder's place");
    const { ask, changes } = team({ stateDir });
    expect([codeOf(await ask(MAX, RENAME)), changes()]).toEqual(["unavailable", []]);
  });

  test.each([
    ["listGroupMembers", "unavailable"],
    ["updateGroup", "outcome_unknown"],
  ] as const)("a call given up during %s is %s", async (operation, code) => {
    const { ask, fake, records } = team();
    const [hold, controller] = [fake.hold(operation), new AbortController()];
    const asking = ask(MAX, RENAME, { signal: controller.signal });
    await hold.arrived;
    controller.abort();
    expect([codeOf(await asking), records.length]).toEqual([code, 1]);
  });

  test.each([
    ["getGroup", { action: "group-info" }],
    ["getThread", { action: "thread-md-update", shortId: "t1", content: "x" }],
  ] as const)("after a slow %s the requester is confirmed again", async (operation, args) => {
    const advance = controlClock();
    const { ask, fake, changes } = team();
    const hold = fake.hold(operation);
    const asking = ask(IN_G1, args);
    await hold.arrived;
    fake.removeMember("g1", "max");
    advance(1001);
    hold.release();
    expect([codeOf(await asking), changes()]).toEqual(["not_member", []]);
  });
});
