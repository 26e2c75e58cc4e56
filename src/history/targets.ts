import { meansMe } from "../access/arguments.ts";
import type { Call, NameSeeker } from "../access/call.ts";
import { HintedRefusal } from "../access/hinted-refusal.ts";
import { NOT_YOURS } from "../access/phrases.ts";
import { isOwnerAtHome, OPERATOR } from "../access/policy.ts";
import { denial, Refusal } from "../access/result.ts";
import { hasErrorCode } from "../client/errors.ts";
import {
  type Channel,
  ChannelType,
  dmChannel,
  formatTarget,
  groupChannel,
  groupOf,
  readSpelling,
  isServerId,
} from "../client/target.ts";
import type { GroupSummary } from "../directory/groups.ts";
import { lastPartOf, nameKey, nameTests, withoutKind } from "../util/names.ts";
import { clipName, quote, tidy } from "../util/text.ts";
import { nearestOpen } from "./nearest-targets.ts";
import { sharedScope } from "./shared-groups.ts";
import type { Sources } from "./sources.ts";
import { announcedThreads, listedThreads, type NamedChannel, threadsCalled } from "./thread-names.ts";

// Names are looked up among the asker's own groups only, so no answer depends on what exists elsewhere.

const MAX_NAME_LENGTH = 200;
const MAX_LISTED = 5;
const CONCURRENCY = 16;

/** Text that is meant as an id, or is no name at all. */
const NO_NAME = /^(?:dmwork|octo|user|group|channel)\s*:|____|\.\.[/\\]|\p{Cc}|^[^\p{L}\p{N}\p{So}]*$/iu;

/** An id that is nobody's try at a name. It gets no suggestions, so a read by it needs no check beyond its own. */
const ONLY_ID = /^(?:[\da-f]{16,}|[a-z]?\d+)$/;

/** The groups whose names the asker may use. The current one counts even when no other may be read. */
async function ownGroups(sources: Sources, call: NameSeeker): Promise<{ groups: GroupSummary[]; errors: unknown[] }> {
  const mayLeave = call.requester === OPERATOR || (call.person !== undefined && sources.access.rules.enabled);
  const shared = mayLeave ? await sharedScope(sources, call, "checked later") : { groups: [], errors: [] };
  const originNo = groupOf(call.origin);
  const here = originNo === undefined ? undefined : await sources.directory.groups.find(originNo);
  const groups = [...shared.groups.map(({ group }) => group), ...(here ? [here] : [])];
  return { groups: [...new Map(groups.map((group) => [group.group_no, group])).values()], errors: shared.errors };
}

/** The cached member lists may be out of date, and a group that she has left must not stand in the way of another answer. */
async function stillOpen({ access }: Sources, call: NameSeeker, matches: NamedChannel[]): Promise<NamedChannel[]> {
  const open: NamedChannel[] = [];
  for (let at = 0; at < matches.length && open.length <= MAX_LISTED; at += CONCURRENCY) {
    const check = async (match: NamedChannel): Promise<NamedChannel[]> => {
      const { decision, failure } = await access.check(call, match.channel);
      if (decision.verdict === "allow") return decision.ownerPrivilege ? [] : [match];
      // The only match goes on to the read's own check, which says what else is wrong with it.
      if (matches.length === 1) return decision.code === "not_member" || decision.code === "audience" ? [] : [match];
      if (decision.code === "unavailable") throw failure ?? denial("unavailable");
      // An opt-out leaves a group's own name visible to its members, but not the names of its threads.
      return decision.code === "opted_out" && match.channel.channel_type === ChannelType.GROUP ? [match] : [];
    };
    open.push(...(await Promise.all(matches.slice(at, at + CONCURRENCY).map(check))).flat());
  }
  return open;
}

function listOf(matches: NamedChannel[]): string {
  const listed = matches
    .slice(0, MAX_LISTED)
    .map(({ channel, fullName }) => `${quote(clipName(fullName, 130), 140)} (${formatTarget(channel)})`);
  return [...listed, ...(matches.length > MAX_LISTED ? ["…"] : [])].join(", ");
}

async function notYours(sources: Sources, call: Call, text: string, tried: NamedChannel[]): Promise<Refusal> {
  const list = listOf(await nearestOpen(sources, call, text, tried));
  if (list === "") return new Refusal("not_member", NOT_YOURS);
  return new HintedRefusal("not_member", NOT_YOURS, {
    zh: `。名称最接近的有：${list}。如果是其中之一，target 请写括号内的值`,
    en: ` The nearest names: ${list}. If one of them is meant, write target as the value in brackets.`,
  });
}

function ambiguous(text: string, matches: NamedChannel[]): Refusal {
  const list = listOf(matches);
  return new HintedRefusal(
    "invalid_target",
    { zh: "有多个会话符合", en: "Several conversations fit" },
    {
      zh: ` ${quote(text, 40)}：${list}。target 请写其中一个括号内的值`,
      en: ` ${quote(text, 40)}: ${list}. Write target as one of the values in brackets.`,
    },
  );
}

/**
 * An id of the asker's own group, else a whole name, else part of one. Groups come before threads. If nothing fits, it
 * gives the names that it tried, which are not checked.
 */
async function findNamed(
  sources: Sources,
  call: NameSeeker,
  text: string,
): Promise<{ found?: Channel; tried?: NamedChannel[] }> {
  const { groups, errors } = await ownGroups(sources, call);
  const named = groups.map(({ group_no, name }) => ({ channel: groupChannel(group_no), fullName: name, name }));
  const id = readSpelling(text)?.id.toLowerCase();
  const byId = named.filter(({ channel }) => channel.channel_id.toLowerCase() === id).slice(0, 1);
  const isOnlyId = ONLY_ID.test(id ?? "");
  const [own] = isOnlyId ? byId : await stillOpen(sources, call, byId);
  if (own) return { found: own.channel };

  const tests = nameTests(text);
  const onlyFit = async (
    among: NamedChannel[],
    fitting = [...tests.whole, ...tests.withoutKind, ...tests.partial],
  ): Promise<Channel | undefined> => {
    for (const fits of fitting) {
      const matches = await stillOpen(sources, call, among.filter(fits));
      if (matches.length > 1) throw ambiguous(text, matches);
      if (matches[0]) return matches[0].channel;
    }
    return undefined;
  };
  const exact = await onlyFit(named, tests.whole);
  if (exact) return { found: exact };

  const { signal } = call;
  const lastPart = lastPartOf(text);
  const called = groups.length === 0 ? undefined : await threadsCalled(sources, groups, withoutKind(lastPart), signal);
  const threads = new Map<string, NamedChannel>();
  const withThreads = (more: NamedChannel[] = []): NamedChannel[] => {
    for (const thread of more) threads.set(thread.channel.channel_id, thread);
    return [...named, ...threads.values()];
  };
  // Threads of other people's groups can fill the server's answer, and must not crowd out the asker's own.
  const fitsPart = (name: string): boolean => nameKey(name).includes(nameKey(withoutKind(lastPart)));
  if (called?.isCut) withThreads(await announcedThreads(sources, groups, fitsPart, signal));
  const found =
    (called?.isCut ? undefined : await onlyFit(withThreads(called?.threads))) ??
    (await onlyFit(withThreads([...(called?.threads ?? []), ...(await listedThreads(sources, groups, signal))])));
  if (found) return { found };
  // The name may be that of a group which could not be checked.
  if (errors.length > 0) throw errors[0];
  return isOnlyId ? {} : { tried: withThreads() };
}

/**
 * In a group, the asker's own conversation of that name, which she can then be asked about. Every other outcome is left
 * to the usual look-up, since an error must tell the group nothing of her other groups.
 */
async function findOwnNamed(sources: Sources, call: Call, text: string): Promise<Channel | undefined> {
  if (!call.consent?.confirmsSources || groupOf(call.origin) === undefined) return undefined;
  const named = await findNamed(sources, call.ifAgreed, text).catch((error: unknown) => {
    if (!(error instanceof Refusal) || error.code === "unavailable") throw error;
  });
  const found = named?.found;
  if (!found || groupOf(found) === groupOf(call.origin)) return found;
  const { decision } = await sources.access.check(call.ifAgreed, found);
  return decision.verdict === "allow" || decision.code === "unavailable" ? found : undefined;
}

/** Whether a bare id is a group's or a person's, for someone who may read beyond their own conversations. */
async function isAnyonesId({ client, directory, access }: Sources, call: Call, id: string): Promise<boolean> {
  const isOwner = access.rules.enabled && isOwnerAtHome(access.question(call, undefined));
  const mayRead = call.requester === OPERATOR ? "all" : isOwner ? access.rules.ownerAccess : "none";
  if (mayRead === "none") return false;
  if (await directory.groups.find(id)) return true;
  if (mayRead === "groups") return false;
  return client.users.get(id, { signal: call.signal }).then(
    () => true,
    (error: unknown) => !hasErrorCode(error, "query_failed", "not_found"),
  );
}

/**
 * Names are looked for in the list of groups, which a later server leaves some out of. Every id of the server's shape is
 * checked alike, whether or not it is a group's, so that an outsider learns nothing even while member lists fail.
 */
async function ownGroupWithId({ access }: Sources, call: Call, id: string): Promise<Channel | undefined> {
  if (!isServerId(id)) return undefined;
  const channel = groupChannel(id.toLowerCase());
  const { decision } = await access.check(call, channel);
  return decision.verdict === "allow" || decision.code === "unavailable" ? channel : undefined;
}

/**
 * Points a call at the conversation that an id, a name or `me` stands for. The asker is not yet checked.
 * Unless she `mayAsk` to read it next, a name is looked for only where she needs no yes.
 */
export async function resolveTarget(
  sources: Sources,
  call: Call,
  target: unknown,
  { mayAsk = true } = {},
): Promise<Channel> {
  const text = typeof target === "string" && target.length <= MAX_NAME_LENGTH ? target.trim() : "";
  if (meansMe(tidy(text).replace(/^(?:dmwork|octo):/i, ""))) {
    if (call.person === undefined) throw denial("unknown_requester");
    return (call.target = dmChannel(call.person));
  }
  const spelling = readSpelling(text);
  const isOwnId = spelling !== undefined && [call.person, call.origin?.channel_id].includes(spelling.id);
  if (
    spelling?.type !== undefined ||
    isOwnId ||
    (spelling ? await isAnyonesId(sources, call, spelling.id) : NO_NAME.test(tidy(text)))
  ) {
    return sources.access.setTarget(call, target);
  }
  // The audit record of a refusal names the id that was asked for, but never a name.
  if (spelling) await sources.access.setTarget(call, target);
  const byId = spelling && (await ownGroupWithId(sources, call, spelling.id));
  if (byId) return (call.target = byId);
  const own = mayAsk ? await findOwnNamed(sources, call, text) : undefined;
  const { found, tried = [] } = own ? { found: own } : await findNamed(sources, call, text);
  if (!found && call.requester === undefined) throw denial("unknown_requester");
  // Once she is no longer asked, a name that fits nothing gets the same answer as a private one, so that none can be guessed.
  if (!found) throw (groupOf(call.origin) && call.consent?.refusal) || (await notYours(sources, call, text, tried));
  call.isTargetBare = true;
  return (call.target = found);
}

/** A conversation as people know it: a group's name, with its thread's after a slash, or the person in a DM. */
export async function nameOf(
  { names, groups }: Sources["directory"],
  channel: Channel,
  threadName: string | undefined,
): Promise<string> {
  const groupNo = groupOf(channel);
  if (groupNo === undefined)
    return (await names.of([channel.channel_id])).get(channel.channel_id) ?? channel.channel_id;
  return [groups.known(groupNo)?.name || groupNo, threadName]
    .flatMap((part) => (part ? clipName(part) : []))
    .join(" / ");
}
