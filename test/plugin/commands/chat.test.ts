import { expect, test } from "vitest";
import { doctorCommand, infoCommand } from "../../../src/plugin/commands/chat.ts";
import { sampleSetup, started } from "./support.ts";

const VERSIONS = { plugin: "1.2.3", host: "2026.9.6" };

/** Olga owns `default` and `second`. Zed owns `zeds`, and `faraway` belongs to another server's olga. */
async function setup() {
  const { fake, configWith } = await sampleSetup();
  const accounts = {
    default: { historyLimit: "many" },
    second: { botToken: fake.addBot("second_bot", { owner: "olga" }), locale: "en" },
    zeds: { botToken: fake.addBot("zeds_bot", { owner: "zed" }), senderTools: ["zeds_tool"] },
    faraway: { botToken: "bf_far", apiUrl: `${fake.apiUrl}/elsewhere` },
  };
  const bindings = [{ agentId: "main", match: { channel: "dmwork", accountId: "zeds" }, session: { dmScope: "main" } }];
  const config = configWith({ accounts }, { bindings, commands: { ownerAllowFrom: ["dmwork:zed"] } });
  for (const [id, ownerUid] of Object.entries({ second: "olga", zeds: "zed", faraway: "olga" })) {
    started(config, id, { botId: `${id}_bot`, botName: id, ownerUid });
  }
  const asked = (changes) => ({
    config,
    channel: "dmwork",
    accountId: "default",
    senderId: "olga",
    to: "user:olga",
    ...changes,
  });
  return { fake, asked };
}

test("the owner gets the findings in the account's language, and nothing of another owner's account", async () => {
  const { fake, asked } = await setup();
  const { text } = await doctorCommand(asked());
  expect(text).toMatch(/账号 default[^]*令牌有效[^]*historyLimit 的值无效，暂时按 20 处理/);
  expect(text).not.toMatch(/zed|bindings|faraway|must be/);
  expect(text).not.toContain(fake.botToken);
  expect((await doctorCommand(asked({ accountId: "second" }))).text).toContain("The server accepts the token.");
  expect((await doctorCommand(asked({ args: " ＳＥＣＯＮＤ " }))).text).toContain("账号 second");
});

test.each(["zeds", "faraway", "missing"])(
  "the account %s is not hers, and the answer does not say why",
  async (args) => {
    const { fake, asked } = await setup();
    expect(await doctorCommand(asked({ args }))).toEqual({ text: "你名下没有这个账号。" });
    expect(fake.requests).toEqual([]);
  },
);

test.each([
  ["another person", { senderId: "ann", to: "user:ann" }],
  ["another bot's owner", { senderId: "zed", to: "user:zed", args: "zeds" }],
  ["the owner in a group", { to: "group:g1" }],
  ["the owner in a group of her own name", { to: "group:olga" }],
  ["her uid in another letter case", { senderId: "Olga", to: "user:Olga" }],
  ["her uid on another channel", { channel: "slack" }],
  ["a run without a sender", { senderId: undefined }],
  ["a run without an account", { accountId: undefined }],
])("%s is refused by both commands", async (_who, changes) => {
  const { fake, asked } = await setup();
  const refusal = { text: "只有 Bot 的主人可以使用这个命令，并且只能在私信里使用。" };
  expect(await doctorCommand(asked(changes))).toEqual(refusal);
  expect(await infoCommand(asked(changes), VERSIONS)).toEqual(refusal);
  expect(fake.requests).toEqual([]);
});

test("/dmwork_info gives the versions, also while the server is down", async () => {
  const { fake, asked } = await setup();
  const info = async () => (await infoCommand(asked({ accountId: "second" }), VERSIONS)).text;
  expect(await info()).toMatch(/dmwork-bot 1.2.3, OpenClaw 2026.9.6, Node \d+[^]*second_bot[^]*current generation/);
  fake.fault("*", { kind: "reset" });
  expect(await info()).toMatch(/1.2.3[^]*the check failed/);
});
