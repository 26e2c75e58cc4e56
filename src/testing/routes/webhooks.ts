import { z } from "zod";
import type { Schemas } from "../../client/transport/operation.ts";
import { PayloadType } from "../../client/payloads/payload.ts";
import { groupChannel } from "../../client/target.ts";
import { refuse } from "../refusals.ts";
import { type Group, hexId, seconds, type Webhook } from "../world.ts";
import { findThread } from "./access.ts";
import { type Call, DONE, int64, limitOf, type Routes } from "./route.ts";

const MAX_PER_GROUP = 10;
const MAX_PER_CREATOR = 5;
const TEST_TEXT = "这是一条 Webhook 测试消息。";
const GUIDED_ADAPTERS = ["github", "gitlab", "feishu", "octo", "wecom"];

const flag = z.boolean().transform(Number);
const settings = z
  .object({
    name: z.string().trim(),
    avatar: z.string(),
    status: z.literal([0, 1]),
    allow_mention_all: flag,
    allow_mention_bots: flag,
    mention_uids: z.array(z.string()),
  })
  .partial();

function settingsOf({ json }: Call): z.infer<typeof settings> {
  return settings.safeParse(json).data ?? refuse("incomingwebhook.mgmt_request_invalid");
}

/** The group, and those of its webhooks that belong to the thread in the path, or to no thread. */
function scopeOf(call: Call): { group: Group; webhooks: Webhook[] } {
  const { group_no = "", short_id } = call.params;
  const group = call.world.findGroup(group_no);
  if (!group?.members.has(call.bot.uid)) refuse("incomingwebhook.mgmt_forbidden", 403);
  if (short_id !== undefined && !findThread(call, group)) refuse("incomingwebhook.mgmt_thread_not_found", 404);
  return { group, webhooks: [...group.webhooks].filter(({ record }) => record.thread_short_id === short_id) };
}

/** A disbanded group's webhooks can still be listed, renamed and deleted, but not made to post. */
function activeGroup(call: Call): Group {
  const { group } = scopeOf(call);
  return group.disbanded ? refuse("incomingwebhook.mgmt_group_not_found", 404) : group;
}

function managedWebhook(call: Call): Webhook {
  const { group, webhooks } = scopeOf(call);
  const webhook = webhooks.find(({ record }) => record.webhook_id === call.params["webhook_id"]);
  if (!webhook) refuse("incomingwebhook.mgmt_not_found", 404);
  const mayManage = webhook.record.creator_uid === call.bot.uid || group.members.get(call.bot.uid)?.botAdmin;
  return mayManage ? webhook : refuse("incomingwebhook.mgmt_forbidden", 403);
}

function withNewToken({ record }: Webhook): Schemas["WebhookWithToken"] {
  const token = hexId();
  const url = `/v1/incoming-webhooks/${record.webhook_id}/${token}`;
  const adapters = Object.fromEntries([...GUIDED_ADAPTERS, "multica"].map((key) => [key, `${url}/${key}`]));
  const adapter_examples = GUIDED_ADAPTERS.map((key) => ({
    key,
    title: key,
    description: `Accepts ${key}'s own format.`,
    url: `${url}/${key}`,
    content_type: "application/json",
    auth:
      key === "gitlab"
        ? { type: "url_token_and_header", header: "X-Gitlab-Token", value_source: "token" }
        : { type: "url_token" },
    steps: [`Give ${key} this address.`],
  }));
  return { ...record, token, url, urls: { ...adapters, native: url }, adapter_examples };
}

function list(call: Call): Schemas["WebhookList"] {
  return { list: scopeOf(call).webhooks.map(({ record }) => record) };
}

function create(call: Call): Schemas["WebhookWithToken"] {
  const group = activeGroup(call);
  const { uid } = call.bot;
  const chosen = settingsOf(call);
  const own = [...group.webhooks].filter(({ record }) => record.creator_uid === uid);
  if (group.webhooks.size >= MAX_PER_GROUP) refuse("incomingwebhook.mgmt_quota_exceeded", 409, { max: MAX_PER_GROUP });
  if (own.length >= MAX_PER_CREATOR && !group.members.get(uid)?.botAdmin) {
    refuse("incomingwebhook.mgmt_creator_quota_exceeded", 409, { max: MAX_PER_CREATOR });
  }
  const id = hexId();
  const record = {
    webhook_id: `iwh_${id}`,
    group_no: group.groupNo,
    thread_short_id: call.params["short_id"],
    avatar: "",
    creator_uid: uid,
    allow_mention_all: 0,
    allow_mention_bots: 0,
    mention_uids: [],
    ...chosen,
    name: chosen.name || `Webhook-${id.slice(0, 6)}`,
    status: 1,
    last_used_at: 0,
    call_count: 0,
    created_at: seconds(),
  };
  const webhook = { record, deliveries: [] };
  group.webhooks.add(webhook);
  return withNewToken(webhook);
}

function update(call: Call): Schemas["Webhook"] {
  const { record } = managedWebhook(call);
  const chosen = settingsOf(call);
  if (chosen.status === 1) activeGroup(call);
  return Object.assign(record, chosen);
}

function remove(call: Call): Schemas["Done"] {
  scopeOf(call).group.webhooks.delete(managedWebhook(call));
  return DONE;
}

function regenerate(call: Call): Schemas["WebhookWithToken"] {
  activeGroup(call);
  return withNewToken(managedWebhook(call));
}

function listDeliveries(call: Call): Schemas["WebhookDeliveryList"] {
  return { list: managedWebhook(call).deliveries.slice(0, limitOf(call.query["limit"], 50, 100)) };
}

function sendTest(call: Call): Schemas["WebhookTestResult"] {
  activeGroup(call);
  const { record, deliveries } = managedWebhook(call);
  const body = JSON.stringify({ content: TEST_TEXT, type: PayloadType.TEXT });
  const channel = groupChannel(record.group_no, record.thread_short_id);
  const entry = call.backend.append({ ...channel, from_uid: record.webhook_id, body });
  const message_id = int64(entry.message_id);
  const outcome = { status: 1, reason: "", http_status: 200, adapter: "test" };
  deliveries.unshift({ ...outcome, byte_size: Buffer.byteLength(body), message_id, created_at: entry.timestamp });
  return { message_id, status: 0 };
}

export const webhookRoutes = {
  listGroupWebhooks: list,
  createGroupWebhook: create,
  updateGroupWebhook: update,
  deleteGroupWebhook: remove,
  regenerateGroupWebhook: regenerate,
  listGroupWebhookDeliveries: listDeliveries,
  testGroupWebhook: sendTest,
  listThreadWebhooks: list,
  createThreadWebhook: create,
  updateThreadWebhook: update,
  deleteThreadWebhook: remove,
  regenerateThreadWebhook: regenerate,
  listThreadWebhookDeliveries: listDeliveries,
  testThreadWebhook: sendTest,
} satisfies Partial<Routes>;
