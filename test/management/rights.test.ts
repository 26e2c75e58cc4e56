import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DENIALS } from "../../src/access/phrases.ts";
import { OPERATOR } from "../../src/access/policy.ts";
import { REFUSALS } from "../../src/management/refusals.ts";
import { MANAGEMENT_ACTIONS } from "../../src/management/rights.ts";
import { ANN, BOB, codeOf, dataOf, OLGA } from "../recall/harness.ts";
import { CARA, MAX, team } from "./team.ts";

const ROLES = {
  operator: { requester: OPERATOR },
  creator: CARA,
  manager: MAX,
  threadCreator: { requester: "tom", origin: "user:tom" },
  member: ANN,
  memberThere: { requester: "ann", origin: "group:g1" },
  outsider: BOB,
  removedThere: { requester: "bob", origin: "group:g1" },
  owner: OLGA,
  ownerInGroup: { requester: "olga", origin: "group:g2" },
  nobody: { origin: "group:g1" },
} as const;

const CODES: Record<string, string> = {
  "+": "ok",
  N: "not_member",
  M: "manager_only",
  T: "thread_creator_only",
  O: "owner_only",
  U: "unknown_requester",
  // The person may, but the server lets a bot delete only its own threads.
  b: "not_bot_thread",
};

// One column for each of ROLES, in its order.
const TABLE = `
  list-groups           + + + + + + + + + + U
  search-members        + + + + + + + + + + U
  create-group          + + + + + + + + + + U
  group-info            + + + + + + N N + N U
  group-members         + + + + + + N N + N U
  group-md-read         + + + + + + N N + N U
  group-md-update       + + + M M M N N N N U
  update-group          + + + M M M N N N N U
  add-members           + + + M M M N N N N U
  remove-members        + + + M M M N N N N U
  list-threads          + + + + + + N N + N U
  create-thread         + + + + + + N N N N U
  get-thread            + + + + + + N N + N U
  list-thread-members   + + + + + + N N + N U
  thread-md-read        + + + + + + N N + N U
  thread-md-update      + + + + T T N N N N U
  delete-thread         b b b b T T N N N N U
  join-thread           + + + + + + N N N N U
  leave-thread          + + + + + + N N N N U
  voice-context-read    + O O O O O O O + O U
  voice-context-update  + O O O O O O O + O U
  voice-context-delete  + O O O O O O O + O U`
  .trim()
  .split("\n")
  .map((line) => line.trim().split(/ +/) as [string, ...string[]]);

const argumentsFor = (action: string) => ({
  action,
  groupId: "g1",
  shortId: "t1",
  content: "text",
  name: "Pat",
  members: [action === "remove-members" ? "pat" : "newcomer"],
});

test("the table has every action", () => {
  expect(TABLE.map(([action]) => action).sort()).toEqual([...MANAGEMENT_ACTIONS].sort());
});

test("the manual lists every action and every code", () => {
  const manual = readFileSync(new URL("../../docs/access.md", import.meta.url), "utf8");
  const names = [...MANAGEMENT_ACTIONS, ...Object.keys(REFUSALS), ...Object.keys(DENIALS)];
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

describe.each(["current", "older"] as const)("on the %s server generation", (generation) => {
  const cases = TABLE.flatMap(([action, ...cells]) =>
    Object.entries(ROLES).map(([role, asker], column) => ({ action, role, asker, code: CODES[cells[column]!] })),
  );

  test.each(cases)("$action by $role: $code", async ({ action, role, asker, code }) => {
    const { ask, records, changes } = team({}, { generation });
    expect(codeOf(await ask(asker, argumentsFor(action)))).toBe(code);

    const isAllowed = code === "ok" || code === "not_bot_thread";
    const isChange = /create|update|add|remove|delete|join|leave/.test(action);
    const isOwnersRead = role === "owner" && isAllowed && !/voice|list-groups|search|create/.test(action);
    expect(changes()).toHaveLength(isAllowed && isChange ? 1 : 0);
    expect(records).toMatchObject([
      { action: `management:${action}`, code: isAllowed ? "allowed" : code, ownerPrivilege: isOwnersRead },
    ]);
  });

  test.each([
    ["max", ["mia"]],
    ["max", ["MIA"]],
    ["max", ["pat", "cara"]],
    ["cara", ["cara"]],
  ])("%s cannot remove %j", async (requester, members) => {
    const { ask, changes } = team({}, { generation });
    const result = await ask({ requester, origin: "group:g1" }, { action: "remove-members", members });
    expect(codeOf(result)).toBe("protected_member");
    expect(changes()).toEqual([]);
  });
});

const READS = ["group-info", "group-members", "group-md-read", "list-threads", "get-thread", "thread-md-read"];

describe.each([...READS, "list-thread-members"])("%s follows the matrix", (action) => {
  const args = argumentsFor(action);

  test("an opt-out holds, for the owner too", async () => {
    const { ask, fake } = team();
    fake.setMd("g1", "crossChannelQueryable: false");
    expect([codeOf(await ask(ANN, args)), codeOf(await ask(OLGA, args))]).toEqual(["opted_out", "opted_out"]);
  });

  test.each([
    [{ groups: { G1: { enabled: false } } }, ANN, "disabled"],
    [{ enabled: false }, ANN, "disabled"],
    [{ ownerAccess: "none" }, OLGA, "not_member"],
    [{ audience: "everyone" }, { requester: "ann", origin: "group:g2" }, "audience"],
  ] as const)("%j holds", async (options, asker, code) => {
    expect(codeOf(await team(options).ask(asker, args))).toBe(code);
  });

  test("a failed member list allows nothing, in the current conversation either", async () => {
    const { ask, fake } = team();
    const origin = action.includes("thread") && action !== "list-threads" ? "group:g1____t1" : "group:g1";
    expect(codeOf(await ask({ requester: "ann", origin }, args))).toBe("ok");
    fake.fault("listGroupMembers", { kind: "status", status: 502 });
    expect(codeOf(await ask({ requester: "ann", origin }, args))).toBe("unavailable");
  });
});

test("a demotion takes effect at once", async () => {
  const { ask, fake } = team();
  expect(codeOf(await ask(MAX, argumentsFor("update-group")))).toBe("ok");
  fake.setRole("g1", "max", "member");
  expect(codeOf(await ask(MAX, argumentsFor("update-group")))).toBe("manager_only");
});

test("an excluded group can be changed only from inside it", async () => {
  const { ask } = team({ groups: { g1: { enabled: false } } });
  const args = argumentsFor("create-thread");
  expect(codeOf(await ask(MAX, args))).toBe("disabled");
  expect(codeOf(await ask({ requester: "max", origin: "group:g1____t1" }, args))).toBe("ok");
});

test("a new group's creator is the requester, and only the operator names another", async () => {
  const { ask, changes } = team();
  const args = { action: "create-group", members: "bob, pat" };
  expect(codeOf(await ask(ANN, { ...args, creator: "bob" }))).toBe("foreign_creator");
  expect(codeOf(await ask(OLGA, { ...args, creatorUid: "bob" }))).toBe("foreign_creator");
  await ask(ANN, args);
  await ask(ANN, { ...args, creator: "user:ann" });
  await ask({ requester: OPERATOR }, { ...args, creatorUid: "pat" });
  expect(changes().map(({ body }) => body["creator"])).toEqual(["ann", "ann", "pat"]);
});

test("list-groups gives a person's own groups, the owner's too, and the operator all", async () => {
  const { ask, fake } = team();
  const list = async (asker: Parameters<typeof ask>[0]) =>
    dataOf(await ask(asker, { action: "list-groups" }))["groups"];
  const g2 = { group_no: "g2", name: "General", space_id: fake.spaceId };
  expect(await list(BOB)).toEqual([g2]);
  expect(await list(OLGA)).toEqual([g2]);
  expect(await list({ requester: OPERATOR })).toMatchObject([{ group_no: "g1" }, g2]);
});

describe("search-members", () => {
  function twoSpaces(options = {}) {
    const made = team(options);
    made.fake.addSpace("partners", ["bot_a"]);
    made.fake.addPerson("guest", { name: "Pat Guest", spaces: ["partners"] });
    made.fake.addPerson("twin", { name: "Ann", spaces: [] });
    made.fake.addGroup("g3", { members: ["guest", "bot_a"] });
    return made;
  }
  const args = { action: "search-members", keyword: "pat" };

  test("shows only the people of the requester's own spaces", async () => {
    const { ask } = twoSpaces();
    expect(dataOf(await ask(ANN, args))["members"]).toEqual([{ uid: "pat", name: "Pat", robot: 0 }]);
    const guest = { requester: "guest", origin: "user:guest" };
    expect(dataOf(await ask(guest, args))["members"]).toMatchObject([{ uid: "guest" }]);
    expect(dataOf(await ask({ requester: OPERATOR }, args))["members"]).toHaveLength(2);
  });

  test("is not fooled by a namesake inside the space", async () => {
    expect(codeOf(await twoSpaces().ask({ requester: "twin", origin: "user:twin" }, args))).toBe("not_in_space");
  });

  test("shows a group's guest nothing of its space", async () => {
    const { ask, fake } = twoSpaces({ audience: "everyone" });
    expect(codeOf(await ask({ requester: "ann", origin: "group:g2" }, args))).toBe("ok");
    fake.addMember("g2", "guest");
    expect(codeOf(await ask({ requester: "guest", origin: "group:g2" }, args))).toBe("not_in_space");
    expect(codeOf(await ask({ requester: "ann", origin: "group:g2" }, args))).toBe("audience");
  });

  test("reports a failure as one", async () => {
    const { ask, fake } = twoSpaces();
    fake.fault("listSpaceMembers", { kind: "status", status: 502 });
    expect(codeOf(await ask(ANN, args))).toBe("unavailable");
  });
});
