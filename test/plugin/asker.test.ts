import { describe, expect, test } from "vitest";
import { OPERATOR } from "../../src/access/policy.ts";
import {
  askerOfAction,
  askerOfCommand,
  askerOfMessage,
  askerOfRun,
  askerOfTool,
  isOwnerInOwnDm,
  rightsOf,
} from "../../src/plugin/asker.ts";
import { live } from "../recall/harness.ts";
import { freshHome, started } from "./commands/support.ts";

const cfg = { channels: { dmwork: { botToken: "bf_a", senderTools: "*" } } };
const dm = (uid) => `agent:main:dmwork:default:direct:${uid}`;
const GROUP = "agent:main:dmwork:group:g1";
const SUBAGENT = "agent:main:subagent:5f0c";
const here = (to, more) => ({ channel: "dmwork", accountId: "default", to, ...more });

/** Who may read, manage and send: a uid, the operator, or nobody. */
function rights(asker) {
  const nameOf = ({ requester }) => (requester === OPERATOR ? "operator" : (requester ?? "-"));
  return `${asker.kind}: ${["read", "manage", "send"].map((use) => nameOf(rightsOf(asker, use))).join(" ")}`;
}

/** The same run, as the host describes it to a tool, to an action and to a hook. */
const DOORS = {
  tool: ({ channel, accountId, senderId, senderIsOwner, sessionKey, to }) =>
    askerOfTool(cfg, {
      messageChannel: channel,
      agentAccountId: accountId,
      requesterSenderId: senderId,
      senderIsOwner,
      sessionKey,
      deliveryContext: { channel, to },
    }),
  action: ({ channel, accountId, senderId, senderIsOwner, sessionKey, to }) =>
    askerOfAction(
      {
        cfg,
        conversationReadOrigin: "delegated",
        requesterAccountId: senderId && accountId,
        requesterSenderId: senderId,
        senderIsOwner,
        sessionKey,
        toolContext: { currentChannelProvider: channel, currentChannelId: to },
      },
      "default",
    ),
  hook: ({ to, ...run }) => askerOfRun(cfg, { ...run, origin: to }),
};

describe.each(Object.keys(DOORS))("at a %s", (door) => {
  test.each([
    ["a turn in a DM", here("user:ann", { senderId: "ann", sessionKey: dm("ann") }), "person: ann ann ann"],
    ["a turn in a group", here("group:g1", { senderId: "ann", sessionKey: GROUP }), "person: ann ann ann"],
    ["a turn of the host's owner", here("user:ann", { senderId: "ann", senderIsOwner: true }), "person: ann ann ann"],
    [
      "a resumed turn that has its sender",
      here("user:bob", { senderId: "bob", sessionKey: dm("bob") }),
      "person: bob bob bob",
    ],
    ["a resumed turn that has lost its sender", here("user:bob", { sessionKey: dm("bob") }), "unknown: - - -"],
    ["the same in a group", here("group:g1", { sessionKey: GROUP }), "unknown: - - -"],
    ["the same in the bot's owner's DM", here("user:olga", { sessionKey: dm("olga") }), "job: - - operator"],
    ["a sender's sub-agent", here("user:bob", { sessionKey: SUBAGENT }), "unknown: - - -"],
    ["a sub-agent from a group", here("group:g1", { sessionKey: SUBAGENT }), "unknown: - - -"],
    ["the bot's owner's sub-agent", here("user:olga", { sessionKey: SUBAGENT }), "job: - - operator"],
    ["a run that sessions_send starts in a DM", { channel: "webchat", sessionKey: dm("bob") }, "unknown: - - -"],
    ["a scheduled job", here("group:g1", { sessionKey: "agent:main:cron:j:run:1" }), "job: - - operator"],
    ["a heartbeat", { sessionKey: "agent:main:main" }, "job: - - operator"],
    [
      "openclaw agent",
      here("user:bob", { senderIsOwner: true, sessionKey: dm("bob") }),
      "operator: - operator operator",
    ],
    [
      "the host's owner on another channel",
      { channel: "telegram", accountId: "default", senderId: "7", senderIsOwner: true },
      "operator: - operator operator",
    ],
    [
      "another channel's sender with the owner's uid",
      { channel: "telegram", accountId: "default", senderId: "olga" },
      "unknown: - - -",
    ],
    [
      "chat.send from the command line",
      { channel: "webchat", senderId: "cli", sessionKey: dm("olga") },
      "unknown: - - -",
    ],
    [
      "a sender with no account",
      { channel: "dmwork", senderId: "olga", senderIsOwner: true, to: "user:olga" },
      "unknown: - - -",
    ],
  ])("%s", (_name, run, expected) => {
    freshHome();
    started(cfg);
    const asker = DOORS[door](run);
    expect(rights(asker)).toBe(expected);
    expect(rightsOf(asker, "read").origin).toBe(run.channel === "dmwork" && run.accountId ? run.to : undefined);
  });
});

test("the command line is the operator, whatever else the host says", () => {
  const asker = askerOfAction({ cfg, conversationReadOrigin: "direct-operator", senderIsOwner: false }, "default");
  expect(rights(asker)).toBe("operator: operator operator operator");
});

test("a sender of one account is nobody on another", () => {
  const toolContext = { currentChannelProvider: "dmwork", currentChannelId: "user:olga" };
  const context = { cfg, requesterSenderId: "olga", requesterAccountId: "other", senderIsOwner: true, toolContext };
  expect(askerOfAction(context, "default")).toEqual({ kind: "unknown", origin: undefined });
});

test.each([
  ["her own DM", "olga", "user:olga", {}, "olga"],
  ["a mention", "ann", "group:g1", {}, "ann"],
  ["a webhook's post", "iwh_7", "group:g1", {}, "iwh_7"],
  ["a payload that names another sender", "bob", "user:bob", { from_uid: "olga", obo_grantor_uid: "olga" }, "bob"],
  ["a persona copy", "olga", "user:olga", { obo_fanout: true, obo_origin_from_uid: "zed" }, undefined],
  ["a bot's post in her name", "olga", "group:g1", { actual_sender_uid: "bot_b" }, undefined],
  ["the server's word of a new GROUP.md", "olga", "group:g1", { event: { type: "group_md_updated" } }, undefined],
  ["a system notice", "", "group:g1", {}, undefined],
  ["a DM that is someone else's", "olga", "user:ann", {}, undefined],
])("the asker of %s", (_name, from, target, fields, uid) => {
  const asker = askerOfMessage(live(from, target, { type: 1, content: "hi", ...fields }));
  expect(asker).toEqual(uid && { kind: "person", uid, origin: target });
});

test.each([
  [{ channel: "dmwork", accountId: "default", senderId: "olga", to: "user:olga" }, true],
  [{ channel: "dmwork", accountId: "default", senderId: "olga", to: "group:g1" }, false],
  [{ channel: "dmwork", accountId: "default", senderId: "ann", to: "user:olga" }, false],
  [{ channel: "dmwork", senderId: "olga", to: "user:olga" }, false],
  [{ channel: "telegram", accountId: "default", senderId: "olga", to: "user:olga" }, false],
])("the chat command %j is the owner's in her own DM: %s", (command, expected) => {
  expect(isOwnerInOwnDm(askerOfCommand(command), "olga")).toBe(expected);
});
