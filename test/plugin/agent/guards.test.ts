import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { reasonToBlock } from "../../../src/plugin/agent/hooks.ts";
import { resultSizeFor } from "../../../src/plugin/agent/result-size.ts";
import { mayUseTool, withoutLocalFiles } from "../../../src/plugin/agent/session-guard.ts";

import { isPersonalResult } from "../../../src/plugin/agent/transcript.ts";
import { resolveAccount, usable } from "../../../src/plugin/config/accounts.ts";
import { storeIdentity } from "../../../src/plugin/state.ts";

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

  test("keeps its web attachments and loses its local ones, unless it has file tools", () => {
    const payload = {
      text: "here",
      mediaUrl: "/state/a.json",
      mediaUrls: ["/state/a.json", "file:///b.md", "https://example.com/c.png"],
    };
    expect(withoutLocalFiles(cfg, { sessionKey: dm("bob") }, payload)).toEqual({
      text: "here\na.json: 此对话中不允许发送本机文件\nb.md: 此对话中不允许发送本机文件",
      mediaUrls: ["https://example.com/c.png"],
    });
    expect(withoutLocalFiles(cfg, { sessionKey: group("lab") }, payload)).toBeUndefined();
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
  ["dmwork_read", { dmworkPersonal: false }, false],
  ["dmwork_read", { dmworkPersonal: true }, true],
  ["dmwork_read", undefined, true],
  ["dmwork_management", { members: [] }, true],
  ["tool_call", { result: { details: { dmworkPersonal: true } } }, true],
  ["tool_call", { result: { details: { dmworkPersonal: false } } }, false],
  ["web_search", {}, false],
])("a result of %s with details %j is kept out of a group's transcript: %s", (tool, details, personal) => {
  expect(isPersonalResult(tool, { content: [], details })).toBe(personal);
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
