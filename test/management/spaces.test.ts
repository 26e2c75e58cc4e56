import { describe, expect, test } from "vitest";
import { ANN, codeOf, dataOf, open, sample } from "../recall/harness.ts";

const LI = { requester: "li", origin: "user:li" };
const CREATE = { action: "create-group", members: ["olga"] };

/** Li is in g2, and comes after every Lisa in the space's list. */
function crowded(generation, options = {}, lisas = 200) {
  const fake = sample({ generation });
  for (let at = 0; at < lisas; at++) fake.addPerson(`lisa${at}`, { name: "Lisa" });
  fake.addPerson("li");
  fake.addMember("g2", "li");
  const { recall } = open(fake, options);
  const find = (asker, keyword) => recall.manage(asker, { action: "search-members", keyword });
  const uids = async (asker, keyword) => dataOf(await find(asker, keyword)).members.map(({ uid }) => uid);
  return { fake, recall, find, uids, read: () => recall.read({ ...LI, target: "group:g2" }) };
}

describe.each(["current", "later"])("Li among 200 people named Lisa, on a %s server", (generation) => {
  test("is found first", async () => {
    const { find } = crowded(generation);
    const { members, truncated = false } = dataOf(await find(ANN, "li"));
    expect([members[0].uid, members.length, truncated]).toEqual(["li", 201, generation === "current"]);
  });

  test("can look for people and make a group", async () => {
    const { recall, uids } = crowded(generation);
    expect(await uids(LI, "Bob")).toEqual(["bob"]);
    expect(codeOf(await recall.manage(LI, CREATE))).toBe("ok");
  });

  test("gains nothing from the crowd once removed from the space", async () => {
    const { fake, recall, find, read } = crowded(generation, { requireSpace: true });
    fake.removeFromSpace("li");
    expect(JSON.stringify(await find(LI, "Zed"))).not.toContain("zed");
    expect([(await read()).ok, (await recall.manage(LI, CREATE)).ok]).toEqual([false, false]);
  });
});

describe("where the server cannot confirm Li", () => {
  test("only the people of Li's own groups are shown, and the result says so", async () => {
    const { fake, find, uids } = crowded("current");
    expect(dataOf(await find(LI, "Zed"))).toMatchObject({
      members: [],
      truncated: true,
      note: expect.stringContaining("your groups"),
    });
    fake.removeMember("g2", "li", { silent: true });
    expect(await uids(LI, "Bob")).toEqual([]);
  });

  test("requireSpace names the cause, and does not call Li an outsider", async () => {
    const answer = await crowded("current", { requireSpace: true }).read();
    expect(answer).toMatchObject({ code: "unavailable", error: expect.stringContaining("similar name") });
  });
});

describe("requireSpace on a later server", () => {
  test("asks by uid, however many share the name", async () => {
    const { fake, read } = crowded("later", { requireSpace: true }, 2100);
    expect(codeOf(await read())).toBe("ok");
    expect(fake.requestsTo("listSpaceMembers")).toHaveLength(1);
  });

  test("turns the pages when the bot's owner has left the space", async () => {
    const { fake, read } = crowded("later", { requireSpace: true });
    fake.removeFromSpace("olga");
    expect(codeOf(await read())).toBe("ok");
    fake.removeFromSpace("li");
    expect(codeOf(await read())).toBe("not_member");
  });
});

describe("a group that is asked for in a DM", () => {
  function asked(members) {
    const fake = sample();
    fake.addSpace("second", members);
    const question = fake.post("ann", "user:ann", "make a group", { space: "second" });
    const create = async (options) => codeOf(await open(fake).recall.manage(ANN, CREATE, options));
    return { fake, question, create, spaces: () => fake.requestsTo("createGroup").map(({ body }) => body.space_id) };
  }

  test("is made in the space that the request was written in", async () => {
    const { fake, question, create, spaces } = asked(["ann", "bot_a"]);
    fake.post("bot_a", "user:ann", "one moment", { space: fake.spaceId });
    await create();
    fake.post("ann", "user:ann", "meanwhile", { space: fake.spaceId });
    await create({ questionIds: [question.message_id] });
    await create();
    expect(spaces()).toEqual(["second", "second", fake.spaceId]);
  });

  test.each(["ann", "bot_a"])("is refused if only %s is in that space", async (uid) => {
    const { create, spaces } = asked([uid]);
    expect([await create(), spaces()]).toEqual(["not_in_space", []]);
  });

  test("is not made in another space when the request cannot be read", async () => {
    const { fake, create, spaces } = asked(["ann", "bot_a"]);
    fake.fault("syncMessages", { kind: "status", status: 502 });
    expect([await create(), spaces()]).toEqual(["unavailable", []]);
  });
});
