import type { webhookStates as known } from "../verify-states/webhooks.ts";
import type { GroupValues, Stage, ThreadValues } from "./stage.ts";
import type { MockState, MockStates } from "./state.ts";

type Place = (stage: Stage) => GroupValues | ThreadValues;

const inGroup: Place = (stage) => stage.group();
const inThread: Place = (stage) => stage.thread();

function withWebhook(placeOf: Place, { called = false } = {}): MockState {
  return async (stage) => {
    const place = placeOf(stage);
    const { webhook_id } = await stage.client.webhooks.create(place.target);
    if (called) await stage.client.webhooks.test(place.target, webhook_id);
    return { ...place, webhookId: webhook_id };
  };
}

export const webhookStates: MockStates<typeof known> = {
  "a group with room for a webhook": inGroup,
  "a group with a webhook": withWebhook(inGroup),
  "a group with a webhook that was called": withWebhook(inGroup, { called: true }),
  "a thread with room for a webhook": inThread,
  "a thread with a webhook": withWebhook(inThread),
  "a thread with a webhook that was called": withWebhook(inThread, { called: true }),
};
