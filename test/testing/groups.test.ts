import { describe, expect, test } from "vitest";
import { start } from "./support.ts";

describe("making a group", () => {
  test("the creator must be in its space, but a member need not be", async () => {
    const { fake, client, call } = await start();
    fake.addPerson("guest", { spaces: [] });
    for (const body of [{ members: ["ann"], creator: "guest" }, { members: ["guest", "ann"] }]) {
      expect(await call("createGroup", { body })).toMatchObject({ status: 400, code: "store_failed" });
    }
    expect(await client.groups.list()).toHaveLength(2);
    const { group_no } = await client.groups.create({ members: ["ann", "guest"] });
    expect(fake.membersOf(group_no)).toEqual(["ann", "guest", "bot_a"]);
  });

  test("the bot must be in the space that it names", async () => {
    const { fake, call } = await start();
    fake.addSpace("partners", ["ann"]);
    const create = async (space_id) => (await call("createGroup", { body: { members: ["ann"], space_id } })).code;
    expect([await create("partners"), await create("nowhere")]).toEqual(["store_failed", "store_failed"]);
    fake.addSpace("partners", ["bot_a"]);
    expect(await create("partners")).toBeUndefined();
  });

  test.each([
    [` ${"😀".repeat(55)}`, "😀".repeat(50)],
    [" ", `Ann、${"长".repeat(46)}`],
  ])("the name %j is trimmed, filled in and cut at 50 characters", async (name, kept) => {
    const { fake, client, call } = await start();
    fake.addPerson("long", { name: "长".repeat(60) });
    const { json } = await call("createGroup", { body: { name, members: ["ann", "long"] } });
    expect([json.name, (await client.groups.get(json.group_no)).name]).toEqual([kept, kept]);
  });
});

test("a group's new name is cut at 50 characters, and not trimmed", async () => {
  const { client, call } = await start();
  await call("updateGroup", { params: { group_no: "g1" }, body: { name: ` ${"群".repeat(55)}` } });
  expect((await client.groups.get("g1")).name).toBe(` ${"群".repeat(49)}`);
});

test("the webhooks of a group that does not exist are forbidden", async () => {
  const { client } = await start();
  for (const target of ["group:nowhere", "group:nowhere____t7"]) {
    await expect(client.webhooks.list(target)).rejects.toMatchObject({
      status: 403,
      serverCode: "err.server.incomingwebhook.mgmt_forbidden",
    });
  }
});

describe("a disbanded group", () => {
  test("takes no new thread", async () => {
    const { fake, client } = await start();
    fake.disband("g1");
    await expect(client.threads.create("g1", "Late")).rejects.toMatchObject({
      code: "store_failed",
      status: 400,
      httpStatus: 500,
    });
    expect(await client.threads.list("g1")).toMatchObject([{ short_id: "t7" }]);
  });

  test("has its webhooks turned off for good, though they can be renamed and deleted", async () => {
    const { fake, client, call } = await start();
    const { webhook_id } = await client.webhooks.create("group:g1", { name: "CI" });
    fake.disband("g1");
    const ask = (id, body) => call(id, { params: { group_no: "g1", webhook_id }, body });
    for (const [id, body] of [
      ["createGroupWebhook", {}],
      ["updateGroupWebhook", { status: 1 }],
      ["regenerateGroupWebhook"],
      ["testGroupWebhook"],
    ]) {
      expect(await ask(id, body), id).toMatchObject({ status: 404, code: "mgmt_group_not_found" });
    }
    await ask("updateGroupWebhook", { name: "Old CI" });
    expect(await client.webhooks.list("group:g1")).toMatchObject([{ webhook_id, name: "Old CI", status: 0 }]);
    await ask("deleteGroupWebhook");
    expect(await client.webhooks.list("group:g1")).toEqual([]);
  });
});
