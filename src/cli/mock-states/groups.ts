import type { groupStates as known } from "../verify-states/groups.ts";
import type { Stage } from "./stage.ts";
import { holdsAlready, type MockState, type MockStates, newBot } from "./state.ts";

const RULES = "# Rules";

function groupAfter(change: (stage: Stage, groupNo: string) => void = () => undefined): MockState {
  return (stage) => {
    const group = stage.group();
    change(stage, group.groupNo);
    return { ...group, memberUid: "bob" };
  };
}

const ownThread: MockState = (stage) => stage.thread();

export const groupStates: MockStates<typeof known> = {
  "a friend": () => ({ peerUid: "bob" }),
  "a person to make a group with": () => ({ peerUid: "olga" }),
  "a bot in a space": holdsAlready,
  "a bot in no group": newBot,
  "a group": groupAfter(),
  "a group to write in": groupAfter(),
  "a group whose GROUP.md was just written"(stage) {
    const { groupNo } = stage.group();
    stage.fake.setMd(groupNo, RULES);
    return { groupNo, content: RULES, version: 1 };
  },
  "a group of two, and a person outside it": groupAfter(),
  "a group of two, and a third just added": groupAfter(({ fake }, groupNo) => fake.addMember(groupNo, "bob")),
  "a group of two, and a third just removed": groupAfter(({ fake }, groupNo) => {
    fake.addMember(groupNo, "bob");
    fake.removeMember(groupNo, "bob");
  }),
  "a group where the bot is not an admin": (stage) => stage.group({ admin: false }),
  "a group that the bot was removed from": groupAfter(({ fake, bot }, groupNo) => fake.removeMember(groupNo, bot)),
  "a disbanded group": groupAfter(({ fake }, groupNo) => fake.disband(groupNo)),
  "a thread": ownThread,
  "a thread to write in": ownThread,
  "a thread that the bot may delete": ownThread,
  async "a person's thread that the bot has joined"(stage) {
    const thread = stage.thread("olga");
    await stage.client.threads.join(thread.groupNo, thread.shortId);
    return thread;
  },
};
