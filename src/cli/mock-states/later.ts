import type { laterStates as known } from "../verify-states/later.ts";
import { queuedEvent } from "./messages.ts";
import { holdsAlready, type MockState, type MockStates } from "./state.ts";

// What only later servers have. A mock of another generation declines all of these.

function queued(type: string, data: Record<string, unknown>): MockState {
  return (stage) => {
    stage.fake.queueEvent(type, data, stage.newBot());
    return queuedEvent(stage);
  };
}

export const laterStates: MockStates<typeof known> = {
  "a shown message in a group": (stage) => stage.message("olga", "hello"),
  "a shown message in a thread"(stage) {
    const thread = stage.thread();
    return { ...thread, messageId: stage.fake.post("olga", thread.target, "hello").message_id };
  },
  "a shown message in a DM": ({ fake, bot }) => ({
    peerUid: "bob",
    messageId: fake.post("bob", `user:${bot}`, "hello").message_id,
  }),
  "a shown message that was edited"(stage) {
    const message = stage.message("olga", "hello");
    stage.fake.editMessage(message.messageId, "hello again");
    return message;
  },
  "a revoked message"(stage) {
    const message = stage.message("olga", "hello");
    stage.fake.recall(message.messageId);
    return message;
  },
  "a space with the bot, its owner and a friend": ({ fake }) => ({ spaceId: fake.spaceId, peerUid: "bob" }),
  "a space whose members come in pages": ({ fake }) => ({ spaceId: fake.spaceId }),
  "a bot with a grant from its owner"({ fake, bot }) {
    fake.grantPersona("olga", { bot });
    return { spaceId: fake.spaceId };
  },
  "a bot with switches for its cards": holdsAlready,
  "a bot whose uploads are checked by extension": holdsAlready,
  "a bot over its overall limit": (stage) => stage.exhaust("botOverall"),
  "a queued mention in a document": queued("doc_comment_mention", {
    doc_id: "d1",
    comment_id: "c1",
    from_uid: "ann",
    text: "Look",
  }),
  "a queued task": queued("bot_task", { source: "ci", task_type: "review", prompt: "Look", context: {} }),
  "a queued change of the bot's settings": queued("bot_setting_updated", { scope: "bot_setting" }),
  "a group that the list leaves out"(stage) {
    const groupNo = `g${stage.nextId()}`;
    stage.fake.addGroup(groupNo, { members: ["olga", stage.bot], unlisted: true });
    return { groupNo };
  },
  "an avatar": (stage) => stage.fake.makeAvatar(stage.newBot()),
};
