import type { Asker, Call, TurnCallOptions } from "../access/call.ts";
import type { Reader, Check } from "../access/check.ts";
import type { Detail, Proposal } from "../access/consent.ts";
import { OPERATOR, type Requester } from "../access/policy.ts";
import type { Result } from "../access/result.ts";
import { rulesForGroup } from "../access/rules.ts";
import { authorizeSend } from "../access/send-policy.ts";
import type { Filter } from "../access/visibility.ts";
import type { Attachment } from "../client/payloads/attachments.ts";
import type { MediaBase } from "../client/payloads/media-url.ts";
import type { Message } from "../client/message.ts";
import { type Channel, readTarget, type Spelling } from "../client/target.ts";
import type { GroupList, GroupSummary } from "../directory/groups.ts";
import type { Membership } from "../directory/members.ts";
import type { Names } from "../directory/names.ts";
import { confirmedSources } from "../history/schedule-sources.ts";
import { sharedScope } from "../history/shared-groups.ts";
import { type FilePlace, readableFile } from "../history/shown-file.ts";
import { resolveTarget } from "../history/targets.ts";
import * as turnView from "../history/turn-view.ts";
import { manage } from "../management/index.ts";
import type { IndexAdmin } from "../search/index-admin.ts";
import { type CheckedMatches, checkMatches, type Waiting } from "../search/watch/check.ts";
import type { Commonness, WatchPlan, WatchRequest } from "../search/watch/plan.ts";
import { readRecallOptions, type RecallOptions } from "./options.ts";
import { assemble, type Parts } from "./parts.ts";
import { type Recall, recallOver, type TurnSupport } from "./recall.ts";

// All that the plugin may use of recall, besides the settings in options.ts. None of it is public.

export { isBlank, meansMe, wholeNumber } from "../access/arguments.ts";
export { AuditLog, type AuditRecord, formatAuditLine } from "../access/audit.ts";
export type { Asker, MessagePlace, ModelImage, ShownMessage, TurnCallOptions } from "../access/call.ts";
export { type Consent, type Detail, isHereOrOwnDm, type Proposal } from "../access/consent.ts";
export { DENIALS, NO_THREAD } from "../access/phrases.ts";
export { type Decision, isOwnerAtHome, OPERATOR, type Requester } from "../access/policy.ts";
export { denial, invalid, Refusal, type Result } from "../access/result.ts";
export { parseRange } from "../access/time-range.ts";
export type { Filter } from "../access/visibility.ts";
export type { GroupSummary } from "../directory/groups.ts";
export { listedSkew } from "../directory/join-times.ts";
export { activeMember, audienceIn, type Members } from "../directory/roster.ts";
export {
  attachmentLimits,
  attachmentName,
  type DownloadedFile,
  transcribeOnServer,
  whyNotDownloaded,
} from "../files/attachments.ts";
export { describeDocument, type FileText } from "../files/describe-document.ts";
export { type Downloader, isUnknownName, privateAddress, type PublicFetch, withDownload } from "../files/download.ts";
export { kindOfMediaType } from "../files/file-kind.ts";
export type { FileHost } from "../files/opener.ts";
export { ABSENT_FILE, isStoredFile, storageBase } from "../files/own-storage.ts";
export { partOfFile } from "../files/paging.ts";
export { type WrittenFile, writtenFile } from "../files/writing/write-file.ts";
export { TARGET_FORMS } from "../history/read-request.ts";
export type { LinesReadData, ReadData } from "../history/read.ts";
export { refOf } from "../history/refs.ts";
export type { FilePlace } from "../history/shown-file.ts";
export { MANAGEMENT_ACTIONS } from "../management/rights.ts";
export type { IndexStatus } from "../search/index-admin.ts";
export type { SearchHit } from "../search/hits.ts";
export type { AnySearchData } from "../search/results.ts";
export { whyNoIndex } from "../search/sqlite/support.ts";
export { EmbeddingModel } from "../search/vectors/model.ts";
export type { CheckedMatches, Waiting } from "../search/watch/check.ts";
export type { Commonness, WatchPlan } from "../search/watch/plan.ts";
export { excerptFor, type Watch, WatchIndex } from "../search/watch/watch-index.ts";

/** Names and lists, for hints and look-ups. All but `members.fresh` can be five minutes old, and must never decide a right. */
export interface DirectoryView {
  groups: Pick<GroupList, "all" | "known" | "numbers" | "settle">;
  members: Pick<Membership, "cached" | "recent" | "fresh">;
  names: Pick<Names, "of">;
}

/** The steps of a send that only the plugin knows. They run inside its audited call, and may throw a `Refusal`. */
export interface SendPlan<Destination extends { channel: Channel }, Content> {
  /** The target does not say whether it is a person or a group. */
  isBare: boolean;
  /** Finds where to send. `ownGroups` is given unless the asker may look up every name. */
  resolve(asker: {
    origin: Channel | undefined;
    ownGroups: (() => Promise<GroupSummary[]>) | undefined;
  }): Promise<Destination>;
  /** Runs only once the asker may send there, so its refusals may tell what exists. */
  confirm(destination: Destination, signal: AbortSignal): Promise<Destination>;
  /** Settles exactly what will be sent, and how the asker is shown that if her yes is needed. */
  prepare(
    destination: Destination,
    signal: AbortSignal,
  ): Promise<{ content: Content } & Pick<Proposal, "people" | "details">>;
}

export interface InternalRecall extends Recall {
  readonly directory: DirectoryView;
  readonly index: IndexAdmin;
  readonly mediaBase: MediaBase;
  /** The same recall, whose reads and searches have this support. */
  inTurn(support: TurnSupport): Recall;
  /** Like `observe`, but resolves when a revocation or a clearing in the message has been checked. */
  learnFrom(message: Message): Promise<void>;
  /** Does `args.action` for the asker, only as far as the asker could in the chat app. */
  manage(
    asker: Asker,
    args: Record<string, unknown>,
    options?: TurnCallOptions,
  ): Promise<Result<Record<string, unknown>, string>>;
  /** Decides and audits a send. The plugin then posts to the destination that this gives. */
  authorizeSend<Destination extends { channel: Channel }, Content>(
    asker: Asker,
    plan: SendPlan<Destination, Content>,
    options?: TurnCallOptions,
  ): Promise<Result<{ destination: Destination; content: Content }>>;
  /** The attachment at this address, if the asker may now read a message in that place that carries it. */
  readableFile(
    asker: Asker & Pick<Reader, "agreed">,
    place: FilePlace,
    url: string,
    signal?: AbortSignal,
  ): Promise<Attachment | undefined>;
  /** Whether a question's sender may still read the conversation in which they wrote it. */
  confirmAsker(asker: Asker, signal: AbortSignal): Promise<Result<unknown>>;
  /**
   * Runs `work`, which may throw a `Refusal`, under the time limit, and audits the outcome. If `confirmSources` has to
   * ask the asker, `work` runs a second time after her yes.
   */
  audited<Data>(
    action: string,
    asker: Asker,
    work: (
      signal: AbortSignal,
      confirmSources: (names: string[], details: Detail[]) => Promise<string[]>,
    ) => Promise<Data>,
    options?: TurnCallOptions & { target?: Channel | undefined },
  ): Promise<Result<Data>>;
  /** Looks a new watch's places and sender up, and audits its making. `prepare` may throw a `Refusal`, and runs again after a yes. */
  planWatch(asker: Asker, prepare: () => WatchRequest, options: TurnCallOptions): Promise<Result<WatchPlan>>;
  /** Counts how often a watch would have matched. It is audited as a search. */
  commonnessOf(
    asker: Asker,
    request: WatchRequest,
    signal: AbortSignal | undefined,
  ): Promise<Result<Commonness | undefined>>;
  /** Checks and audits one conversation's part of an alert. */
  checkMatches(
    asker: Asker,
    channel: Channel,
    waiting: readonly Waiting[],
    signal: AbortSignal,
  ): Promise<Result<CheckedMatches>>;
  /** The filter for everyone in a conversation, or for the questions that are put to the bot there. */
  visibleTo(viewers: "everyone" | "bot", channel: Channel): Promise<Filter>;
  /** Whether the server says that a question, which the bot missed while offline, has been revoked since. */
  wasWithdrawn(question: Message, signal: AbortSignal): Promise<boolean>;
  /** The last messages before a sequence that everyone in the conversation may see, oldest first. */
  recentMessages(channel: Channel, window: { before: number; limit: number; signal: AbortSignal }): Promise<Message[]>;
  /** The message that `quoter` quotes, if everyone in the conversation may see it. */
  visibleQuote(channel: Channel, quoter: Message, signal: AbortSignal): Promise<Message | undefined>;
  /** One of the newest messages, by its id, if everyone in the conversation may see it. */
  visibleMessage(channel: Channel, messageId: string, signal: AbortSignal | undefined): Promise<Message | undefined>;
  /** Whether members of a group may see different parts of its history, by when they joined. */
  isCutByJoining(groupNo: string): boolean;
  /** Asks the policy what a read would ask it. It hands out no message, so nothing is audited. */
  explain(
    requester: Requester | undefined,
    origin: Spelling | undefined,
    target: Spelling | undefined,
  ): Promise<Check & Pick<Call, "origin" | "target">>;
  /** The conversation that a read by this asker would take a name to mean, if any. Only the operator may be shown it. */
  targetOfRead(asker: Asker, name: string): Promise<Channel | undefined>;
  /** Audits the operator's look at groups or people before its entries are shown. `work` may name the target. */
  operatorLookup<Entry>(work: (about: Pick<Call, "target">) => Promise<Entry[]>): Promise<Entry[]>;
}

export function internalOver(parts: Parts): InternalRecall {
  const { sources, calls } = parts;
  const { directory, access } = sources;
  return {
    ...recallOver(parts),
    directory,
    index: parts.search.admin,
    mediaBase: sources.mediaBase,
    inTurn: (support) => recallOver(parts, support),
    learnFrom: parts.observe,
    manage: (asker, args, options) => manage(sources, calls, asker, args, options),
    authorizeSend: (asker, plan, options) =>
      calls.run("send", asker, options, async (call) => {
        const seesAll =
          call.requester === OPERATOR || (call.person !== undefined && call.person === access.identity.ownerUid);
        const ownGroups = async (): Promise<GroupSummary[]> =>
          (await sharedScope(sources, call.ifAgreed)).groups.map(({ group }) => group);
        call.isTargetBare = plan.isBare;
        const named = await plan.resolve({ origin: call.origin, ownGroups: seesAll ? undefined : ownGroups });
        call.target = named.channel;
        await authorizeSend(access, call, named.channel);
        call.isTargetBare = false;
        const destination = await plan.confirm(named, call.signal);
        call.target = destination.channel;
        const { content, ...shown } = await plan.prepare(destination, call.signal);
        call.requireYes({ kind: "send", places: [destination.channel], ...shown });
        return { destination, content };
      }),
    readableFile: ({ requester, origin, agreed }, place, url, signal) =>
      readableFile(sources, { requester, origin: origin ? readTarget(origin) : undefined, agreed }, place, url, signal),
    confirmAsker: (asker, signal) =>
      calls.run("read", asker, { signal }, (call) => access.permit(call, (call.target = call.origin))),
    audited: (action, asker, work, options) =>
      calls.run(action, asker, { ...options, alwaysAudit: true }, (call) => {
        call.target = options?.target ?? call.origin;
        return work(call.signal, (names, details) => confirmedSources(sources, call, names, details));
      }),
    planWatch: (asker, prepare, options) =>
      calls.run("schedule:create", asker, { ...options, alwaysAudit: true }, (call) =>
        parts.search.planWatch(call, prepare()),
      ),
    commonnessOf: (asker, request, signal) =>
      calls.run("search", asker, { signal }, (call) => parts.search.commonnessOf(call, request)),
    checkMatches: (asker, channel, waiting, signal) =>
      calls.run("schedule:alert", asker, { signal }, (call) => checkMatches(sources, call, channel, waiting)),
    visibleTo: (viewers, channel) =>
      (viewers === "bot" ? turnView.visibleAsQuestion : turnView.visibleToAll)(sources, channel),
    wasWithdrawn: (question, signal) => turnView.wasWithdrawn(sources, question, signal),
    recentMessages: (channel, window) => turnView.recentMessages(sources, channel, window),
    visibleQuote: (channel, quoter, signal) => turnView.visibleQuote(sources, channel, quoter, signal),
    visibleMessage: (channel, messageId, signal) => turnView.visibleMessage(sources, channel, messageId, signal),
    isCutByJoining: (groupNo) => rulesForGroup(access.rules, groupNo).sinceJoin,
    async explain(requester, ...spellings) {
      const [origin, target] = await Promise.all(
        spellings.map(async (spelling) => spelling && directory.groups.settle(spelling)),
      );
      return { ...(await access.check({ requester, origin }, target)), origin, target };
    },
    targetOfRead: (asker, name) =>
      calls.rehearse(asker, (call) => resolveTarget(sources, call, name)).catch(() => undefined),
    operatorLookup: (work) => calls.recordOperator("directory", work),
  };
}

export function createInternalRecall(options: RecallOptions): InternalRecall {
  return internalOver(assemble(readRecallOptions(options)));
}
