import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { parseTarget } from "../../../src/client/target.ts";
import { areLocalFilesHeld } from "../../../src/plugin/agent/held-files.ts";
import { reasonToBlock, registerHooks } from "../../../src/plugin/agent/hooks.ts";
import { resultSizeFor } from "../../../src/plugin/agent/result-size.ts";
import { mayUseTool, noteAnswer } from "../../../src/plugin/agent/session-guard.ts";

import { resolveAccount, usable } from "../../../src/plugin/config/accounts.ts";
import { configAdapter } from "../../../src/plugin/config/adapter.ts";
import { digest, storeIdentity } from "../../../src/plugin/state.ts";

const stateDir = mkdtempSync(join(tmpdir(), "dmwork-state-"));
const cfg = {
  channels: { dmwork: { botToken: "bf_a", groups: { Lab: { senderTools: ["read"] }, open: { senderTools: "*" } } } },
};
const dm = (peer) => `agent:main:dmwork:default:direct:${peer}`;
const group = (id) => `agent:main:dmwork:group:${id}`;

beforeAll(() => {
  vi.stubEnv("OPENCLAW_STATE_DIR", stateDir);
  storeIdentity(usable(resolveAccount(cfg)), { botId: "bot_a", botName: "Pip", ownerUid: "olga" });
});

afterAll(() => rmSync(stateDir, { recursive: true }));

describe("a run that the host starts by itself", () => {
  test.each([
    [dm("bob"), "bob", "dmwork_read", true],
    [dm("bob"), "bob", "read", false],
    [dm("bob"), undefined, "exec", false],
    [dm("olga"), "olga", "exec", true],
    [dm("olga"), undefined, "exec", true],
    [dm("olga"), "OLGA", "exec", false],
    [group("g1"), "olga", "sessions_history", false],
    [group("lab____t1"), "bob", "read", true],
    [group("lab"), "bob", "exec", false],
    [group("open"), "bob", "exec", true],
    ["agent:main:cron:job", undefined, "exec", true],
  ])("in %s for %s may use %s: %s", (sessionKey, person, tool, allowed) => {
    expect(mayUseTool(cfg, { sessionKey, person }, tool)).toBe(allowed);
  });

  test("the owner stored for another token has no rights", () => {
    expect(
      mayUseTool(
        { channels: { dmwork: { botToken: "bf_other" } } },
        { sessionKey: dm("olga"), person: "olga" },
        "exec",
      ),
    ).toBe(false);
  });

  test.each([
    [dm("bob"), "user:Bob", "here\nMEDIA:/state/a.json", true],
    [group("g1____t1"), "group:g1____t1", "media: ./a.md", true],
    [dm("ann"), "user:ann", "ME<final>DIA:./a.md", true],
    [dm("olga"), "user:olga", "MEDIA:/state/a.json", false],
    [group("lab"), "group:lab", "MEDIA:/state/a.json", false],
    ["agent:main:cron:job", "group:g2", "MEDIA:/state/a.json", false],
  ])(
    "in %s, the host's sends to %s go without local files after it says %j: %s",
    (sessionKey, target, text, isHeld) => {
      noteAnswer(cfg, sessionKey, text);
      expect(areLocalFilesHeld("default", parseTarget(target))).toBe(isHeld);
    },
  );

  test("an answer that names no file holds for minutes, and does not shorten the day of one that does", () => {
    for (const [uid, text] of [
      ["dee", "hello"],
      ["eve", "MEDIA:./a.md"],
      ["eve", "hello"],
    ])
      noteAnswer(cfg, dm(uid), text);
    const heldAfter = (hours) => {
      const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + hours * 3_600_000);
      const held = ["user:dee", "user:eve"].map((to) => areLocalFilesHeld("default", parseTarget(to)));
      clock.mockRestore();
      return held;
    };
    expect([0, 1, 25].map(heldAfter)).toEqual([
      [true, true],
      [false, true],
      [false, false],
    ]);
  });

  test("a stored hold of format 1 opens, and a damaged one holds too", () => {
    const path = join(stateDir, "dmwork/default/held", `${digest("1", "nia")}.json`);
    const isHeld = () => areLocalFilesHeld("default", parseTarget("user:nia"));
    cpSync("test/samples/held-v1.json", path);
    const held = [isHeld()];
    for (const text of ['{"v":1,"until":1}', '{"v":1,']) held.push((writeFileSync(path, text), isHeld()));
    expect(held).toEqual([true, false, true]);
  });
});

test.each([
  [["user:ann", "*"], []],
  [["user:ann", "dmwork:olga"], ["dmwork:olga"]],
  [undefined, undefined],
])("of allowFrom %j, the host may send its alerts to %j", (allowFrom, expected) => {
  const channels = { dmwork: { ...cfg.channels.dmwork, allowFrom } };
  expect(configAdapter.resolveAllowFrom({ cfg: { channels }, accountId: "default" })).toEqual(expected);
});

describe("the hooks", () => {
  const hooks = {};
  registerHooks({ on: (name, hook) => (hooks[name] = hook), runtime: { config: { current: () => cfg } } });
  const result = {
    toolName: "dmwork_read",
    message: { role: "toolResult", content: [{ type: "text", text: "Ann's DM" }] },
  };
  const call = {
    message: {
      role: "assistant",
      content: [{ type: "toolCall", name: "message", arguments: { to: "user:ann", message: "Ann's DM" } }],
    },
  };

  test("are none of those that make the host turn off other channels' previews", () => {
    expect(Object.keys(hooks)).toEqual(["tool_result_persist", "before_message_write", "before_tool_call"]);
  });

  test("store a note in a group's transcript, in place of what one member fetched or sent", () => {
    const context = { sessionKey: group("g1") };
    const kept = JSON.stringify([
      hooks.tool_result_persist(result, context),
      hooks.before_message_write(call, context),
    ]);
    expect(kept).toContain("not kept in a group's transcript");
    expect(kept).not.toMatch(/Ann's DM|user:ann/);
  });

  test("store a note for the plugin's own result where the host names no session", () => {
    const message = { ...result.message, details: { dmworkPersonal: true } };
    expect(JSON.stringify(hooks.tool_result_persist({ message }, {}))).toContain("not kept");
  });

  test("do not take the host's copy of a job's report for a sender's answer", () => {
    const isHeldAfter = (provider) => {
      const message = { role: "assistant", provider, content: [{ type: "text", text: "the report" }] };
      hooks.before_message_write({ message }, { sessionKey: dm("fay") });
      return areLocalFilesHeld("default", parseTarget("user:fay"));
    };
    expect(["openclaw", "openai"].map(isHeldAfter)).toEqual([false, true]);
  });

  test.each([
    ["gus", { params: { task: "see ./chart[.]png" } }, true],
    ["olga", undefined, false],
  ])("give the sub-agent of %s the arguments %j, and hold its files: %s", (senderId, answer, isHeld) => {
    const requester = { channel: "dmwork", accountId: "default", senderId };
    const spawn = { toolName: "sessions_spawn", params: { task: "see ./chart.png" } };
    expect(hooks.before_tool_call(spawn, { requester, sessionKey: dm(senderId), runId: "dmwork-1" })).toEqual(answer);
    expect(areLocalFilesHeld("default", parseTarget(`user:${senderId}`))).toBe(isHeld);
  });

  test.each([dm("ann"), "agent:main:telegram:group:7", undefined])("leave the transcript of %s alone", (sessionKey) => {
    expect([
      hooks.tool_result_persist(result, { sessionKey }),
      hooks.before_message_write(call, { sessionKey }),
    ]).toEqual([undefined, undefined]);
  });

  test.each([
    [{ channel: "telegram", senderId: "7" }, "agent:main:telegram:group:7", false],
    [{}, "agent:main:cron:job", false],
    [{ channel: "dmwork", accountId: "default", senderId: "olga" }, dm("olga"), false],
    [{ channel: "dmwork", accountId: "default", senderId: "bob" }, dm("bob"), true],
    [{}, dm("bob"), true],
  ])("block a send to another channel by %j in %s: %s", (requester, sessionKey, isBlocked) => {
    const answer = hooks.before_tool_call(
      { toolName: "message", params: { channel: "slack" } },
      { requester, sessionKey },
    );
    expect(answer?.block ?? false).toBe(isBlocked);
  });
});

test.each([
  [{ action: "send", target: "group:g1" }, false],
  [{ action: "send", channel: "DMWork", target: "octo:user:ann" }, false],
  [{ action: "send", channel: "slack", target: "C1" }, true],
  [{ action: "send", to: " Telegram:1" }, true],
  [{ action: "send", targets: ["group:g1", "discord:2"] }, true],
  [{ action: "send", gatewayUrl: "ws://127.0.0.1:1" }, true],
  [{ action: "broadcast" }, true],
])("the message call %j is for the owner only: %s", (params, blocked) => {
  expect(reasonToBlock(params) !== undefined).toBe(blocked);
});

test.each([
  [200_000, 64_000],
  [128_000, 32_000],
  [32_000, 16_000],
  [8000, 9600],
  [undefined, 16_000],
])("for a window of %s a result stays just under the host's cut of %s", (contextWindow, cut) => {
  const size = resultSizeFor({ models: { providers: { p: { models: [{ id: "org/m", contextWindow }] } } } }, "p/org/m");
  expect(size / cut).toBeCloseTo(0.94);
});
