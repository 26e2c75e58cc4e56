
import { LABEL } from "../../../src/cli/verify-states/workshop.ts";
import { type Contract, done, echoed, EXAMPLE, GROUP, integer, like, listOf, matching, refused, THREAD } from "./contract.ts";

const { webhookId, messageId } = EXAMPLE;

function contractsOf(Scope: "Group" | "Thread"): Contract[] {
  const scope = Scope === "Group" ? "group" : "thread";
  const target = Scope === "Group" ? GROUP : THREAD;
  const given: Contract["given"] = [`a ${scope} with a webhook`];
  const webhook = {
    webhook_id: matching(/^iwh_\w+$/, webhookId),
    group_no: echoed("groupNo"),
    ...(Scope === "Thread" && { thread_short_id: echoed("shortId") }),
    name: like(LABEL),
    creator_uid: like("bot_a"),
    status: integer(1),
    created_at: integer(1_797_731_300),
  };
  const access = { token: like("placeholder"), url: like(`/v1/incoming-webhooks/${webhookId}/placeholder`) };
  return [
    {
      operation: `list${Scope}Webhooks`,
      description: `a ${scope}'s webhooks are listed`,
      given,
      response: { body: { list: listOf(webhook) } },
      call: (client) => client.webhooks.list(target),
      outcome: { gives: [{ webhook_id: webhookId }] },
    },
    {
      operation: `create${Scope}Webhook`,
      description: `a ${scope}'s new webhook comes with its token`,
      given: [`a ${scope} with room for a webhook`],
      request: { body: { name: LABEL } },
      response: { body: { ...webhook, ...access } },
      call: (client) => client.webhooks.create(target, { name: LABEL }),
      outcome: { gives: { webhook_id: webhookId, token: "placeholder" } },
    },
    {
      operation: `update${Scope}Webhook`,
      description: `a ${scope}'s webhook is renamed`,
      given,
      request: { body: { name: "Renamed" } },
      response: { body: { ...webhook, webhook_id: echoed("webhookId"), name: "Renamed" } },
      call: (client) => client.webhooks.update(target, webhookId, { name: "Renamed" }),
      outcome: { gives: { name: "Renamed" } },
    },
    {
      operation: `delete${Scope}Webhook`,
      description: `a ${scope}'s webhook is deleted`,
      given,
      call: (client) => client.webhooks.delete(target, webhookId),
      ...done,
    },
    {
      operation: `regenerate${Scope}Webhook`,
      description: `a ${scope}'s webhook gets a new token`,
      given,
      response: { body: { ...webhook, ...access, webhook_id: echoed("webhookId") } },
      call: (client) => client.webhooks.regenerate(target, webhookId),
      outcome: { gives: { token: "placeholder" } },
    },
    {
      operation: `list${Scope}WebhookDeliveries`,
      description: `the calls of a ${scope}'s webhook are listed`,
      given: [`a ${scope} with a webhook that was called`],
      response: {
        body: {
          list: listOf({ status: integer(1), reason: "", http_status: integer(200), adapter: "test", byte_size: integer(69), message_id: integer(messageId), created_at: integer(1_797_731_300) }),
        },
      },
      call: (client) => client.webhooks.deliveries(target, webhookId),
      outcome: { gives: [{ message_id: messageId }] },
    },
    {
      operation: `test${Scope}Webhook`,
      description: `a ${scope}'s webhook posts a test message`,
      given,
      response: { body: { status: 0, message_id: integer(messageId) } },
      call: (client) => client.webhooks.test(target, webhookId),
      outcome: { gives: { message_id: messageId } },
    },
  ];
}

export const webhookContracts: Contract[] = [
  ...contractsOf("Group"),
  ...contractsOf("Thread"),
  {
    operation: "listGroupWebhooks",
    description: "a group that removed the bot refuses its webhooks", given: ["a group that the bot was removed from"], call: (client) => client.webhooks.list(GROUP), ...refused(403, 403, "incomingwebhook.mgmt_forbidden"),
  },
];
