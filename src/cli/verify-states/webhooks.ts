import { eventually } from "./probing.ts";
import type { State, Turn } from "./state.ts";
import { THREAD, threadValues, type Values } from "./values.ts";
import { LABEL } from "./workshop.ts";

interface Scope {
  channelId: string;
  values: Values;
}

async function inGroup({ workshop }: Turn): Promise<Scope> {
  const groupNo = await workshop.group();
  return { channelId: groupNo, values: { groupNo } };
}

async function inThread({ workshop }: Turn): Promise<Scope> {
  const thread = await workshop.thread();
  return { channelId: thread.channel_id, values: threadValues(thread) };
}

function roomFor(gives: string[], scopeOf: (turn: Turn) => Promise<Scope>): State {
  return {
    gives,
    async make(turn) {
      const { channelId, values } = await scopeOf(turn);
      turn.workshop.allowWebhooks(channelId);
      return values;
    },
  };
}

function withWebhook(gives: string[], scopeOf: (turn: Turn) => Promise<Scope>, { used = false } = {}): State {
  return {
    gives: [...gives, "webhookId"],
    async make(turn) {
      const { webhooks } = turn.client;
      const { channelId, values } = await scopeOf(turn);
      const target = `group:${channelId}`;
      turn.workshop.allowWebhooks(channelId);
      const { webhook_id } = (await webhooks.list(target))[0] ?? (await webhooks.create(target, { name: LABEL }));
      if (used) {
        await webhooks.test(target, webhook_id);
        await eventually(async () => (await webhooks.deliveries(target, webhook_id)).length > 0);
      }
      return { ...values, webhookId: webhook_id };
    },
  };
}

const GROUP = ["groupNo"];

export const webhookStates = {
  "a group with room for a webhook": roomFor(GROUP, inGroup),
  "a group with a webhook": withWebhook(GROUP, inGroup),
  "a group with a webhook that was called": withWebhook(GROUP, inGroup, { used: true }),
  "a thread with room for a webhook": roomFor(THREAD, inThread),
  "a thread with a webhook": withWebhook(THREAD, inThread),
  "a thread with a webhook that was called": withWebhook(THREAD, inThread, { used: true }),
} satisfies Record<string, State>;
