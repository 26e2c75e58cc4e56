import { isBlank, textsOf } from "../../access/arguments.ts";
import type { Call } from "../../access/call.ts";
import { denial, invalid } from "../../access/result.ts";
import { type Channel, dmChannel, formatTarget, groupOf, isWebhook, parseTarget } from "../../client/target.ts";
import type { Sources } from "../../history/sources.ts";
import { nameOf } from "../../history/targets.ts";
import { DAY_MS } from "../../util/dates/zone.ts";
import type { Backends } from "../backends/choose.ts";
import { MAX_PLACES } from "../parse.ts";
import { countMessages } from "../period/counts.ts";
import { isFiller } from "../question/parse.ts";
import { select, type Selection, type SelectionEvents } from "../selection.ts";
import { type NamedSender, unknownSender } from "../sender.ts";
import { Matcher } from "../text/matcher.ts";
import { hasOperators, MAX_QUERY_LENGTH, MAX_TERMS, parseQuery } from "../text/query.ts";
import { isLoneCharacter } from "../text/tokens.ts";

/** With this many matches in a week, a watch would bring several alerts a day. */
const COMMON_FROM = 20;
const OTHER_OPERATORS = /\sor\s|.或.|^[*%]+$|\s-\p{L}|(?:^|\s)(?:from|in|has):/iu;
const SMALL_TALK = /^(?:ok(?:ay)?|yes|hi|hello|thanks|好的|收到|谢谢|可以|我们|这个)$/;

export interface WatchRequest {
  query: string;
  target: unknown;
  from: unknown;
}

/** What a watch was taken to mean. */
export interface WatchPlan {
  places: { target: string; name: string }[];
  from: NamedSender | undefined;
}

/** Why a watch would bring many alerts. `lastWeek` is how often others wrote its words, if that was often. */
export interface Commonness {
  lastWeek?: number;
}

/** A search that finds nothing shows that at once. A watch that can never match would only stay silent. */
function readWatchTerms(query: string): string[] {
  const unquoted = query.replace(/["“”「『][^"“”」』]*["“”」』]/g, "x");
  if (hasOperators(unquoted) || OTHER_OPERATORS.test(unquoted)) {
    throw invalid(
      "watch 不支持“或”、OR、AND、NOT、减号、from: 和通配符：只写必须同时出现的词。要关注其中任意一个词，请为每个词各设一个；完整的短语请加引号",
      "watch knows no OR, AND, NOT, minus sign, from: or wildcard. Write only words that must all appear. For any of several words, make a watch for each. Put a phrase in quotation marks.",
    );
  }
  try {
    return parseQuery(query);
  } catch {
    throw invalid(
      `请在 watch 中写要关注的词，如 Jenkins 或 "release plan"，最多 ${MAX_TERMS} 个词、${MAX_QUERY_LENGTH} 个字符`,
      `Write in watch the words to wait for, such as Jenkins or "release plan": at most ${MAX_TERMS} words and ${MAX_QUERY_LENGTH} characters.`,
    );
  }
}

/** Alerts go to her DM, so she must be able to read the place from there, and as a member. */
async function checkPlace({ access }: Sources, person: string, place: Channel): Promise<void> {
  if (groupOf(place) === undefined)
    throw invalid("只能关注群和子区，不能关注私信", "A watch covers groups and threads, and no private chat.");
  const { decision } = await access.permit({ requester: person, origin: dmChannel(person) }, place);
  if (decision.ownerPrivilege) throw denial("not_member");
}

function senderOf({ sender }: Selection, given: unknown, silent: readonly unknown[]): NamedSender | undefined {
  if (!sender) return undefined;
  const { uid, name = isWebhook(uid) ? uid : undefined, nearest } = sender;
  if (silent.includes(uid)) {
    throw invalid(
      "提问者自己和机器人的消息不会触发提醒。from 请写别人，或省略",
      "The asker's own messages and the bot's never bring an alert. Write someone else in from, or leave it out.",
    );
  }
  if (name === undefined) throw unknownSender(given, nearest);
  return { uid, name };
}

/** Looks a watch's names up as a search would, and selects the messages of its past week. */
function selectFor(
  sources: Sources,
  call: Call,
  { target, from }: WatchRequest,
  events: SelectionEvents,
): Promise<Selection> {
  const period = { since: Math.floor((Date.now() - 7 * DAY_MS) / 1000), until: undefined };
  const places = { targets: textsOf("target", target, MAX_PLACES), exclude: [], skipsOwnChat: true };
  return select(sources, call, { ...places, ...period, from }, events);
}

export async function planWatch(
  sources: Sources,
  call: Call,
  request: WatchRequest,
  events: SelectionEvents,
): Promise<WatchPlan> {
  readWatchTerms(request.query);
  const { person } = call;
  if (person === undefined) throw denial("unknown_requester");
  if (!sources.access.rules.enabled) throw denial("disabled");
  const selection = await selectFor(sources, call, request, events);
  call.alwaysAudit = true;
  const named = isBlank(request.target) ? [] : selection.scope.places;
  for (const place of named) await checkPlace(sources, person, place);
  const from = senderOf(selection, request.from, [person, sources.access.identity.botId]);
  const places = named.map(async (place) => ({
    target: formatTarget(place),
    name: await nameOf(sources.directory, place, selection.threads.nameOf(place)),
  }));
  return { places: await Promise.all(places), from };
}

/** Nothing unless the watch's words are very common. */
export async function commonnessOf(
  sources: Sources,
  call: Call,
  request: WatchRequest,
  backends: Backends & SelectionEvents,
): Promise<Commonness | undefined> {
  const terms = readWatchTerms(request.query);
  const selection = await selectFor(sources, call, request, backends);
  // A count that fails costs only its figure, since the pace of alerts is limited anyway.
  const wanted = { words: new Matcher(terms), by: "from" as const, limit: undefined };
  const counted = await countMessages(sources, selection, wanted, backends).catch(backends.report);
  for (const [source, count] of counted?.sources ?? [])
    await call.recordSource("search:hits", parseTarget(source), count);
  const own = counted?.counts.filter(({ uid }) => [call.person, sources.access.identity.botId].includes(uid)) ?? [];
  const lastWeek = own.reduce((sum, { count }) => sum - count, counted?.total ?? 0);
  if (lastWeek >= COMMON_FROM) return { lastWeek };
  const isEveryday = (term: string): boolean => isFiller(term) || isLoneCharacter(term) || SMALL_TALK.test(term);
  return !selection.sender && terms.every(isEveryday) ? {} : undefined;
}
