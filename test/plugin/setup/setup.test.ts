import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { WizardCancelledError } from "openclaw/plugin-sdk/setup";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { listAccountIds, resolveAccount } from "../../../src/plugin/config/accounts.ts";
import { configAdapter } from "../../../src/plugin/config/adapter.ts";
import { setupContract } from "../../../src/plugin/setup/flags.ts";
import { setupWizard } from "../../../src/plugin/setup/wizard.ts";
import { behindTls, named, startProxy, TLS_FAULTS, useProxyVariables } from "../../support/network.ts";
import { freshHome, sampleSetup, started } from "../commands/support.ts";

const [A, B] = ["https://a.example", "https://b.example"];
const config = (dmwork) => ({ channels: { dmwork } });
const add = (cfg, accountId, input) => setupContract.applyAccountConfig({ cfg, accountId, input });
const remove = (cfg, accountId) => configAdapter.deleteAccount({ cfg, accountId });

/** The accounts that would run, each with its server and token. */
function running(cfg) {
  const accounts = listAccountIds(cfg).map((id) => resolveAccount(cfg, id));
  return accounts.flatMap(({ accountId, enabled, configured, settings }) =>
    enabled && configured ? `${accountId} ${settings.apiUrl} ${settings.botToken}` : [],
  );
}

let home;
beforeEach(() => {
  home = freshHome();
});

describe("the check after channels add", () => {
  async function printed(input) {
    const lines = [];
    const runtime = { log: (line) => lines.push(line), error: (line) => lines.push(line) };
    const cfg = add({}, "default", input);
    await setupContract.afterAccountConfigWritten({ cfg, accountId: "default", input, runtime });
    return lines.join();
  }

  test.each(TLS_FAULTS)("names %s", async (_name, addressOf, fix) => {
    const { fake } = await sampleSetup();
    expect(await printed({ token: fake.botToken, apiUrl: await addressOf(fake.apiUrl) })).toMatch(fix);
  });

  test("takes a quoted token, and the proxy that the host leaves out of this command", async () => {
    const [{ fake }, proxy] = [await sampleSetup(), await startProxy()];
    useProxyVariables({ HTTPS_PROXY: proxy.url }, { forFetch: false });
    const apiUrl = named(await behindTls(fake.apiUrl));
    expect(await printed({ token: `“${fake.botToken}”`, apiUrl })).toBe("The server accepts the token.");
    expect(await printed({ token: "bf_wrong", apiUrl })).toMatch(/refused the bot token/);
    expect(fake.requests[0].headers.host).toBe(new URL(apiUrl).host);
  });
});

describe("channels add with flags", () => {
  test("takes whole lines of a .env file, from a flag, a file or the config, and keeps a reference", () => {
    const [apiUrl, botToken] = [`DMWORK_API_URL=${A}`, 'export DMWORK_BOT_TOKEN="bf_1"'];
    const tokenFile = join(home, ".env");
    writeFileSync(tokenFile, `${apiUrl}\r\n${botToken}\r\n`);
    const configs = [add({}, "default", { apiUrl, botToken }), add({}, "default", { apiUrl, tokenFile })];
    for (const cfg of [...configs, config({ apiUrl, botToken })]) expect(running(cfg)).toEqual([`default ${A} bf_1`]);
    expect(add({}, "default", { apiUrl, botToken: "${PIP}" }).channels.dmwork.botToken).toBe("${PIP}");
  });

  test("writes the account, and isolates DMs unless a scope is set", () => {
    expect(add({}, "default", { token: " bf_1\n", apiUrl: `${A}/`, name: "Pip" })).toEqual({
      session: { dmScope: "per-account-channel-peer" },
      channels: { dmwork: { enabled: true, name: "Pip", apiUrl: A, botToken: "bf_1" } },
    });
    expect(add({ session: { dmScope: "per-peer" } }, "default", { token: "bf_1", apiUrl: A }).session.dmScope).toBe(
      "per-peer",
    );
  });

  test("a second account keeps the first working, and shares its server and restrictions", () => {
    const cfg = add(config({ botToken: "bf_1", apiUrl: A, name: "Pip", allowFrom: ["ann"] }), "work", {
      botToken: "bf_2",
    });
    expect(running(cfg)).toEqual([`default ${A} bf_1`, `work ${A} bf_2`]);
    expect(resolveAccount(cfg, "work")).toMatchObject({ name: undefined, settings: { allowFrom: ["ann"] } });
  });

  test("one account's new server is nobody else's", () => {
    const two = add(add({}, "one", { botToken: "bf_1", apiUrl: A }), "two", { botToken: "bf_2" });
    expect(running(add(two, "one", { apiUrl: B }))).toEqual([`one ${B} bf_1`, `two ${A} bf_2`]);
    expect(running(add(add(two, "two", { apiUrl: B }), "two", { apiUrl: A }))).toEqual(running(two));
    expect(running(add(config({ botToken: "bf_1" }), "two", { botToken: "bf_2", apiUrl: B }))).toEqual([
      "default http://localhost:8090 bf_1",
      `two ${B} bf_2`,
    ]);
  });

  test("a first account whose token only the gateway's environment has is kept", () => {
    vi.stubEnv("DMWORK_BOT_TOKEN", "bf_env");
    started(config({ apiUrl: A }));
    vi.stubEnv("DMWORK_BOT_TOKEN", undefined);
    const cfg = add(config({ apiUrl: A }), "work", { botToken: "bf_2" });
    vi.stubEnv("DMWORK_BOT_TOKEN", "bf_env");
    expect(running(cfg)).toEqual([`default ${A} bf_env`, `work ${A} bf_2`]);
  });

  test("an account that was turned off stays off", () => {
    expect(running(add(config({ botToken: "bf_1", apiUrl: A, enabled: false }), "work", { botToken: "bf_2" }))).toEqual(
      [`work ${A} bf_2`],
    );
  });

  test("a new token goes to the account as the config spells it", () => {
    const cfg = add(config({ apiUrl: A, accounts: { Qx_Bot: { botToken: "bf_1", locale: "en" } } }), "qx_bot", {
      botToken: "bf_2",
    });
    expect(cfg.channels.dmwork.accounts).toEqual({ Qx_Bot: { botToken: "bf_2", locale: "en", enabled: true } });
  });

  test("--use-env leaves the token out of the file", () => {
    vi.stubEnv("DMWORK_BOT_TOKEN", "bf_env");
    vi.stubEnv("DMWORK_API_URL", A);
    expect(add({}, "default", { useEnv: true }).channels.dmwork).toEqual({
      enabled: true,
      apiUrl: A,
      botToken: { source: "env", provider: "default", id: "DMWORK_BOT_TOKEN" },
    });
  });

  test.each(["utf8", "utf16le"])("--token-file reads %s with a BOM and CRLF", (encoding) => {
    const tokenFile = join(home, "token");
    writeFileSync(tokenFile, "\ufeffbf_1\r\n", encoding);
    expect(running(add({}, "default", { tokenFile, apiUrl: A }))).toEqual([`default ${A} bf_1`]);
  });

  test.each([
    [{}, { apiUrl: A }, "Give --bot-token"],
    [{}, { botToken: "bf_1" }, "Give --api-url"],
    [{}, { botToken: "bf_1", apiUrl: "a.example" }, "--api-url must be an http(s) address"],
    [{}, { botToken: "bf 1", apiUrl: A }, "--bot-token must be the token"],
    [{}, { botToken: "bf_1", useEnv: true, apiUrl: A }, "only one of"],
    [{}, { tokenFile: "no-such-file", apiUrl: A }, '"no-such-file" cannot be read'],
    [config({ botToken: "bf_1", apiUrl: A }), { botToken: "bf_1" }, '"default" already has this token'],
  ])("refuses %j with %j", (cfg, input, expected) => {
    expect(setupContract.validateInput({ cfg, accountId: "work", input })).toContain(expected);
  });

  test("a token that the server refuses is saved with a warning", async () => {
    const { configWith } = await sampleSetup();
    const runtime = { log: vi.fn(), error: vi.fn() };
    await setupContract.afterAccountConfigWritten({
      cfg: configWith({ botToken: "bf_wrong" }),
      accountId: "default",
      input: {},
      runtime,
    });
    expect(runtime.error.mock.calls).toEqual([[expect.stringContaining("refused the bot token")]]);
  });
});

describe("channels remove", () => {
  test("leaves the others, also one that inherits the top-level token", () => {
    const cfg = config({
      apiUrl: A,
      botToken: "bf_1",
      defaultAccount: "default",
      accounts: { default: { botToken: "bf_2" }, work: {} },
    });
    expect(running(remove(cfg, "default"))).toEqual([`work ${A} bf_1`]);
    expect(resolveAccount(remove(cfg, "default")).problems).toEqual([]);
  });

  test("the last account does not come back as the default one, and its restrictions wait for the next", () => {
    vi.stubEnv("DMWORK_BOT_TOKEN", "bf_env");
    const cfg = remove(config({ apiUrl: A, botToken: "bf_1", allowFrom: ["ann"], accounts: { Work: {} } }), "work");
    expect(running(cfg)).toEqual([]);
    const again = add(cfg, "next", { botToken: "bf_2", apiUrl: B });
    expect(running(again)).toEqual([`next ${B} bf_2`]);
    expect(resolveAccount(again).settings.allowFrom).toEqual(["ann"]);
  });

  test("leaves nothing of a plain set-up, and changes nothing for an unknown account", () => {
    const cfg = add({}, "default", { botToken: "bf_1", apiUrl: A });
    expect(remove(cfg, "default").channels).toEqual({});
    expect(remove(cfg, "other")).toBe(cfg);
  });
});

describe("the wizard", () => {
  function drive(cfg, answers, accountId = "default") {
    const shown = [];
    const answer = async () =>
      answers.length > 0 ? answers.shift() : Promise.reject(new Error("One question too many."));
    const show = (text) => void shown.push(text);
    const prompter = {
      text: answer,
      select: answer,
      confirm: answer,
      note: async (text) => show(text),
      progress: () => ({ stop: show }),
    };
    const context = {
      cfg,
      prompter,
      accountOverrides: { dmwork: accountId },
      options: { secretInputMode: "plaintext" },
    };
    return setupWizard.configure(context).then((result) => ({ ...result, shown: shown.join("\n") }));
  }

  test("asks again after a refused token, and never registers", async () => {
    const { fake } = await sampleSetup();
    const { cfg, shown } = await drive({}, [fake.apiUrl, "bf_wrong", "again", fake.apiUrl, fake.botToken]);
    expect(shown).toMatch(/refused the bot token[^]*accepts the token[^]*without pairing/);
    expect(running(cfg)).toEqual([`default ${fake.apiUrl} ${fake.botToken}`]);
    expect(cfg.session.dmScope).toBe("per-account-channel-peer");
    expect(fake.requestsTo("register")).toEqual([]);
  });

  test("can save while the server is down, or cancel", async () => {
    const { fake } = await sampleSetup();
    fake.fault("*", { kind: "reset" });
    expect(running((await drive({}, [fake.apiUrl, "bf_1", "save"])).cfg)).toHaveLength(1);
    await expect(drive({}, [fake.apiUrl, "bf_1", "cancel"])).rejects.toThrow(WizardCancelledError);
  });

  test("checks a SecretRef that is kept, and leaves it a reference", async () => {
    const { fake, configWith } = await sampleSetup();
    vi.stubEnv("PIP_TOKEN", fake.botToken);
    const botToken = { source: "env", provider: "default", id: "PIP_TOKEN" };
    const { cfg, shown } = await drive(configWith({ botToken }), [fake.apiUrl, true]);
    expect(shown).toContain("accepts the token");
    expect(cfg.channels.dmwork.botToken).toEqual(botToken);
  });

  test("refuses another account's token, and says that an app has DMs only", async () => {
    const { fake, configWith } = await sampleSetup();
    const app = fake.addBot("helper", { owner: "zed", token: "app_1" });
    const { shown } = await drive(configWith(), [fake.apiUrl, fake.botToken, "again", fake.apiUrl, app], "work");
    expect(shown).toMatch(/already has this token[^]*DMs only/);
  });
});
