import { setupServer } from "msw/node";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { OPERATOR } from "../../src/recall/index.ts";
import { FakeDmwork } from "../../src/testing/index.ts";
import { clientOf, codeOf, dataOf, open, type Options, textsOf } from "../recall/harness.ts";

// ann asks as a member, bob as an outsider, and olga owns the bot.
const fake = new FakeDmwork({ rateLimits: false });
for (const uid of ["olga", "ann", "bob", "cy"]) fake.addPerson(uid);
fake.addBot("bot_a", { owner: "olga", friends: ["ann", "bob"] });
const GROUPS = {
  lobby: ["ann", "bob", "olga", "bot_a"],
  all: ["ann", "bob", "olga", "bot_a"],
  team: ["ann", "cy", "bot_a"],
  quiet: ["ann", "cy", "bot_a"],
  broken: ["ann", "cy", "bot_a"],
  botless: ["ann", "olga"],
};
for (const [no, members] of Object.entries(GROUPS)) {
  fake.addGroup(no, { members, silent: true, createdAt: 2000 });
  fake.post("ann", `group:${no}`, "before joining", { timestamp: 1000 });
  fake.post("ann", `group:${no}`, `said in group:${no}`);
}
for (const id of ["team____t1", "quiet____t1", "lobby____t1"]) {
  fake.addThread(id, { silent: true });
  fake.post("ann", `group:${id}`, "before joining", { timestamp: 1000 });
  fake.post("ann", `group:${id}`, `said in group:${id}`);
}
for (const uid of ["olga", "ann", "bob"]) fake.post(uid, "user:bot_a", `said in user:${uid}`);
fake.setMd("quiet", "crossChannelQueryable: false", { silent: true });
fake.fault(
  "listGroupMembers",
  { kind: "status", status: 502 },
  { when: ({ params }) => params["group_no"] === "broken" },
);

const server = setupServer(...fake.handlers);
beforeAll(() => server.listen({ onUnhandledFrame: "error" }));
afterAll(() => server.close());

const ASKERS = [
  { requester: "ann", origin: "user:ann" },
  { requester: "ann", origin: "group:lobby" },
  { requester: "bob", origin: "user:bob" },
  { requester: "bob", origin: "group:lobby" },
  { requester: "olga", origin: "user:olga" },
  { requester: "olga", origin: "group:lobby" },
  { requester: "olga", origin: undefined },
  { requester: undefined, origin: "group:lobby" },
  { requester: OPERATOR, origin: undefined },
] as const;

/**
 * Each cell is the row of docs/access.md that decides, with one column for each of ASKERS. `7+` and `9+` are the
 * owner's allows, `A` is the audience rule, and `3-` is the operator allowed but refused by the server.
 */
const DEFAULTS = `
  group:no!            1  1  1  1  1  1  1  1  1
  group:lobby          11 2  11 2  11 2  11 2  3
  group:lobby____t1    11 11 11 11 11 11 11 4  3
  user:ann             2  6  7  7  7+ 7  7  4  3
  user:olga            7  7  7  7  2  6  6  4  3
  group:all            11 11 11 11 11 11 11 4  3
  group:team           11 11 9  9  9+ 9  9  4  3
  group:team____t1     11 11 9  9  9+ 9  9  4  3
  group:quiet          10 10 9  9  10 9  9  4  3
  group:quiet____t1    10 10 9  9  10 9  9  4  3
  group:broken         8  8  8  8  8  8  8  4  3
  group:botless        9  9  9  9  9  9  9  4  3-
  group:nowhere        9  9  9  9  9  9  9  4  3-`;

/** Each setting lists the lines that differ from the defaults. */
const SETTINGS: [Options, string][] = [
  [{}, ""],
  [{ sinceJoin: true }, ""],
  [{ ownerAccess: "groups" }, "user:ann  2  6  7  7  7  7  7  4  3"],
  [
    { ownerAccess: "none" },
    `user:ann           2  6  7  7  7  7  7  4  3
     group:team         11 11 9  9  9  9  9  4  3
     group:team____t1   11 11 9  9  9  9  9  4  3
     group:quiet        10 10 9  9  9  9  9  4  3
     group:quiet____t1  10 10 9  9  9  9  9  4  3`,
  ],
  [
    { audience: "everyone" },
    `user:ann           2  A  7  7  7+ 7  7  4  3
     user:olga          7  7  7  7  2  A  6  4  3
     group:team         11 A  9  9  9+ 9  9  4  3
     group:team____t1   11 A  9  9  9+ 9  9  4  3`,
  ],
  [
    { groups: { TEAM: { enabled: false }, lobby: { enabled: false } } },
    `group:lobby        5  2  5  2  5  2  5  2  3
     group:lobby____t1  5  5  5  5  5  5  5  4  3
     group:team         5  5  5  5  5  5  5  4  3
     group:team____t1   5  5  5  5  5  5  5  4  3`,
  ],
  [
    { enabled: false },
    `group:lobby        5  2  5  2  5  2  5  2  3
     group:lobby____t1  5  5  5  5  5  5  5  4  3
     user:ann           2  5  5  5  5  5  5  4  3
     user:olga          5  5  5  5  2  5  5  4  3
     group:all          5  5  5  5  5  5  5  4  3
     group:team         5  5  5  5  5  5  5  4  3
     group:team____t1   5  5  5  5  5  5  5  4  3
     group:quiet        5  5  5  5  5  5  5  4  3
     group:quiet____t1  5  5  5  5  5  5  5  4  3
     group:broken       5  5  5  5  5  5  5  4  3
     group:botless      5  5  5  5  5  5  5  4  3-
     group:nowhere      5  5  5  5  5  5  5  4  3-`,
  ],
];

const DENIALS: Record<string, string> = {
  "1": "invalid_target",
  "3-": "not_member",
  "4": "unknown_requester",
  "5": "disabled",
  "7": "foreign_dm",
  "8": "unavailable",
  "9": "not_member",
  "10": "opted_out",
  A: "audience",
};

function linesOf(table: string) {
  const lines = table.split("\n").filter((line) => line.trim());
  return lines.map((line) => line.trim().split(/ +/)).map(([target, ...rows]) => [target!, rows] as const);
}

describe.each(SETTINGS)("with the settings %j", (settings, changes) => {
  const cases = [...new Map([...linesOf(DEFAULTS), ...linesOf(changes)])].flatMap(([target, rows]) =>
    ASKERS.map((asker, column) => ({ ...asker, target, row: rows[column]! })),
  );

  test.each(cases)("$requester in $origin reads $target: row $row", async ({ row, ...request }) => {
    const { recall, records } = open(fake, { ...settings, client: clientOf(fake, { fetch: undefined }) });
    const code = DENIALS[row];
    // Cold, and then with whatever the first call has cached.
    for (const round of [1, 2]) {
      fake.clearRecords();
      const result = await recall.read(request);
      expect(codeOf(result)).toBe(code ?? "ok");
      if (code) {
        expect(JSON.stringify(result)).not.toContain("said in");
        expect(fake.requestsTo("syncMessages")).toHaveLength(row === "3-" ? 1 : 0);
      } else {
        const isLimited = settings.sinceJoin && request.requester !== OPERATOR && row !== "9+";
        const early = request.target.startsWith("group:") && !isLimited ? ["before joining"] : [];
        expect(textsOf(result)).toEqual([...early, `said in ${request.target}`]);
        expect(dataOf(result).metadata?.trustLevel).toBe(row === "2" ? undefined : "untrusted-data");
      }
      const record = {
        result: code ? "denied" : "allowed",
        code: code ?? "allowed",
        ownerPrivilege: row.endsWith("+"),
      };
      expect(records).toMatchObject(row === "2" ? [] : Array.from({ length: round }, () => record));
    }
  });
});

test("a stranger to a group cannot tell whether it exists, or has the bot", async () => {
  const { recall } = open(fake, { locale: "zh" });
  for (const target of ["group:team", "group:quiet", "group:botless", "group:nowhere", "group:team____t9"]) {
    const result = await recall.read({ requester: "bob", origin: "user:bob", target });
    expect(result).toEqual({ ok: false, code: "not_member", error: "你不在该群中，无权查询" });
  }
});

test.each([{}, { groups: { team: { enabled: false } } }, { ownerAccess: "none" }])(
  "with %j, a bare id does not tell whether it is a group, a person or nothing",
  async (settings) => {
    const { recall, records } = open(fake, settings);
    const asker = settings.ownerAccess
      ? { requester: "olga", origin: "user:olga" }
      : { requester: "bob", origin: "user:bob" };
    const results = [];
    for (const target of ["team", "dmwork:TEAM", "nowhere", "ann"]) {
      results.push(await recall.read({ ...asker, target }), await recall.search({ ...asker, target, query: "said" }));
    }
    // Each might be the name of the group whose member list is failing.
    expect(results).toEqual(Array(8).fill({ ok: false, code: "unavailable", error: results[0].error }));
    expect(records.at(-1)).toMatchObject({ target: "ann", result: "denied" });
  },
);

test("the owner is the option's, else the registration's, else nobody, and recall never registers", async () => {
  const request = { requester: "olga", origin: "user:olga", target: "user:ann" };
  const client = clientOf(fake);
  const { recall } = open(fake, { client, ownerUid: undefined });
  expect(codeOf(await recall.read(request))).toBe("foreign_dm");
  expect(fake.requestsTo("register")).toEqual([]);
  await client.register();
  expect(codeOf(await recall.read(request))).toBe("ok");
  expect(codeOf(await open(fake, { client, ownerUid: "bob" }).recall.read(request))).toBe("foreign_dm");
});

test.each(["", "  ", null, 7, {}, ["ann"], true])("the requester %j is nobody", async (requester) => {
  const result = await open(fake).recall.read({ requester: requester as string, target: "group:team" });
  expect(codeOf(result)).toBe("unknown_requester");
});

test.each(["(operator)", "operator", "Symbol(dmwork-bot.operator)", "ANN"])("%j has no rights", async (requester) => {
  expect(codeOf(await open(fake).recall.read({ requester, target: "group:team" }))).toBe("not_member");
});

test("an origin that cannot be read is refused, so no audience goes unchecked", async () => {
  const { recall } = open(fake, { audience: "everyone" });
  const read = async (origin: string) => codeOf(await recall.read({ requester: "ann", origin, target: "group:team" }));
  expect([await read("group:"), await read("lobby"), await read("group:LOBBY____t1")]).toEqual([
    "invalid_argument",
    "audience",
    "audience",
  ]);
});
