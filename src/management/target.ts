import type { Call } from "../access/call.ts";
import { denial, invalid } from "../access/result.ts";
import { ChannelType, groupChannel, groupKey, groupOf, readSpelling, splitThread } from "../client/target.ts";
import { GroupList } from "../directory/groups.ts";
import type { Sources } from "../history/sources.ts";
import { type Arguments, given, idText } from "./arguments.ts";
import type { Right } from "./rights.ts";

type Place = ReturnType<typeof splitThread>;

/** A bare id is a group here, never a person. */
function readPlace(name: string, value: unknown): Place | undefined {
  if (value === undefined) return undefined;
  const spelling = readSpelling(idText(name, value));
  if (!spelling || spelling.type === ChannelType.DM) throw denial("invalid_target");
  return splitThread(spelling.id);
}

/** Drops the `g-` of OpenClaw's display keys, unless the bot has a group whose id begins so. */
async function withoutDisplayPrefix(groups: GroupList, groupNo: string): Promise<string> {
  const isPrefixed = /^g-\w/i.test(groupNo) && !(await groups.find(groupNo));
  return isPrefixed ? groupNo.slice(2) : groupNo;
}

/** Points the call at the group or thread that the arguments name, or else at the one that the request came from. */
export async function resolveActionTarget(
  { directory, access }: Pick<Sources, "directory" | "access">,
  call: Call,
  { scope, changes }: Right,
  args: Arguments,
): Promise<void> {
  if (scope === "bot") return;
  const here = call.origin && groupOf(call.origin) !== undefined ? splitThread(call.origin.channel_id) : undefined;
  const named = readPlace("groupId", given(args, "groupId", "group_id", "target", "to"));
  const thread = scope === "thread" ? readPlace("shortId", given(args, "shortId", "short_id", "threadId")) : undefined;
  const parent = thread?.shortId === undefined ? undefined : thread.groupNo;
  const spelled = named?.groupNo ?? parent ?? here?.groupNo;
  if (spelled === undefined) {
    throw invalid("缺少 groupId；群 ID 可用 list-groups 查到", "groupId is needed. list-groups gives the group ids.");
  }
  const groupNo = await withoutDisplayPrefix(directory.groups, spelled);
  const isOfGroup = (no: string | undefined): boolean => no !== undefined && groupKey(no) === groupKey(groupNo);

  let shortId: string | undefined;
  if (scope === "thread") {
    // A change never guesses its thread: a forgotten argument must not delete the one that people are talking in.
    const current = !changes && isOfGroup(here?.groupNo) ? here?.shortId : undefined;
    shortId = thread?.shortId ?? thread?.groupNo ?? named?.shortId ?? current;
    if (shortId === undefined) {
      throw invalid("缺少 shortId；子区 ID 可用 list-threads 查到", "shortId is needed. list-threads gives the ids.");
    }
    if ((parent !== undefined && !isOfGroup(parent)) || (named?.shortId ?? shortId) !== shortId) {
      throw invalid("groupId 与 shortId 指向不同的子区", "groupId and shortId name different threads.");
    }
  } else if (changes && named?.shortId !== undefined) {
    throw invalid(
      "此操作修改整个群，但 groupId 是一个子区。请给出群 ID，或改用子区的操作",
      "This action changes a whole group, but groupId names a thread. Give the group's id, or use a thread action.",
    );
  }
  await access.setTarget(call, `group:${groupChannel(groupNo, shortId).channel_id}`);
}
