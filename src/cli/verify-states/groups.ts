import { z } from "zod";
import { parseJson } from "../../util/json.ts";
import { skip } from "./skip.ts";
import type { State, Turn } from "./state.ts";
import { THREAD, threadValues, type Values } from "./values.ts";
import { LABEL, NO_PEER } from "./workshop.ts";

const NO_GROUP = "the bot is in no group";

async function seatMember({ client, survey, workshop }: Turn, isIn: boolean): Promise<Values> {
  const memberUid = (await survey.member()) ?? skip("the bot has no second friend: name a person with --member");
  const groupNo = await workshop.group();
  // Reading the list first also shows up a server that goes on serving it after the change.
  const wasIn = (await client.groups.members(groupNo)).some(({ uid }) => uid === memberUid);
  if (isIn && !wasIn) await client.groups.addMembers(groupNo, [memberUid]);
  if (!isIn && wasIn) await client.groups.removeMembers(groupNo, [memberUid]);
  return { groupNo, memberUid };
}

export const groupStates = {
  "a friend": {
    gives: ["peerUid"],
    async find({ survey }) {
      const peerUid = await survey.peer();
      return peerUid === undefined ? NO_PEER : { peerUid };
    },
  },
  "a person to make a group with": {
    gives: ["peerUid"],
    async make({ survey, workshop, afterwards }) {
      const made = z.object({ group_no: z.string() });
      afterwards.push((reply) => workshop.adopt(made.safeParse(parseJson(reply?.text ?? "")).data?.group_no));
      return { peerUid: (await survey.peer()) ?? skip(NO_PEER) };
    },
  },
  "a bot in a space": {
    gives: [],
    find: async ({ client }) => ((await client.users.search()).length > 0 ? {} : "the bot is in no space"),
  },
  "a bot in no group": {
    gives: ["botToken"],
    find: async ({ client }) => ((await client.groups.list()).length === 0 ? {} : "the bot is in a group"),
  },
  "a group": {
    gives: ["groupNo", "groupName"],
    async find({ survey }) {
      const groups = await survey.groups();
      const group = groups.find(({ name }) => name.trim() !== "") ?? groups[0];
      return group ? { groupNo: group.group_no, groupName: group.name } : NO_GROUP;
    },
    make: async ({ workshop }) => ({ groupNo: await workshop.group(), groupName: LABEL }),
  },
  "a group to write in": {
    gives: ["groupNo"],
    make: async ({ workshop }) => ({ groupNo: await workshop.group() }),
  },
  "a group whose GROUP.md was just written": {
    gives: ["groupNo", "content", "version"],
    async make({ client, workshop }) {
      const groupNo = await workshop.group();
      const content = `# ${LABEL}\n\n只是测试。\n`;
      return { groupNo, content, version: (await client.groups.writeMd(groupNo, content)).version };
    },
  },
  "a group of two, and a person outside it": {
    gives: ["groupNo", "memberUid"],
    make: (turn) => seatMember(turn, false),
  },
  "a group of two, and a third just added": { gives: ["groupNo", "memberUid"], make: (turn) => seatMember(turn, true) },
  "a group of two, and a third just removed": {
    gives: ["groupNo", "memberUid"],
    async make(turn) {
      await seatMember(turn, true);
      return seatMember(turn, false);
    },
  },
  "a group where the bot is not an admin": { gives: ["groupNo"] },
  "a group that the bot was removed from": { gives: ["groupNo"] },
  "a disbanded group": { gives: ["groupNo"] },
  "a thread": {
    gives: THREAD,
    async find({ client, survey }) {
      const thread = await survey.inGroups(async (groupNo) => (await client.threads.list(groupNo))[0]);
      return thread ? threadValues(thread) : "no thread was found";
    },
    make: async ({ workshop }) => threadValues(await workshop.thread()),
  },
  "a thread to write in": { gives: THREAD, make: async ({ workshop }) => threadValues(await workshop.thread()) },
  "a thread that the bot may delete": {
    gives: THREAD,
    make: async ({ workshop }) => threadValues(await workshop.newThread()),
  },
  "a person's thread that the bot has joined": { gives: THREAD },
} satisfies Record<string, State>;
