import type { Asker, Call, MessagePlace, RecallCallOptions, ShownMessage, TurnCallOptions } from "../access/call.ts";
import type { Result } from "../access/result.ts";
import type { Locale } from "../access/rules.ts";
import { withNote } from "../access/unknown-arguments.ts";
import type { Message } from "../client/message.ts";
import type { FileHost } from "../files/opener.ts";
import { type CheckedSources, checkSources } from "../history/cited.ts";
import { withFiles } from "../history/read-files.ts";
import { checkSql, READ_ARGUMENTS, type ReadRequest } from "../history/read-request.ts";
import { type CompactReadData, type LinesReadData, read, type ReadData } from "../history/read.ts";
import { listSharedGroups, type SharedGroupsData } from "../history/shared-groups.ts";
import type { CountBy } from "../search/period/counts.ts";
import { asksForGroups, SEARCH_ARGUMENTS, type SearchRequest, type WideSearchRequest } from "../search/request.ts";
import type { CompactSearchData, CountData, LinesSearchData, OverviewData, SearchData } from "../search/results.ts";
import { readRecallOptions, type RecallOptions } from "./options.ts";
import { assemble, type Parts } from "./parts.ts";
import { namingUnknown, noteOnCall } from "./unknown.ts";

/** The data of a search whose arguments are not known until it runs. The fields of the other kind are absent. */
export type SearchResult = Result<Either<SearchData, SharedGroupsData> | Either<SharedGroupsData, SearchData>>;

type Either<Data, Other> = Data & { [Field in Exclude<keyof Other, keyof Data>]?: undefined };

type GroupsRequest = Asker &
  Pick<SearchRequest, "limit" | "cursor"> & { query?: "shared-groups" | "" | undefined } & {
    [Field in "target" | "from" | "since" | "until"]?: undefined;
  } & { question?: undefined };

/** Literal text only: a `string` might turn out to be `shared-groups`. */
type WordsRequest<Query extends string> = SearchRequest & { query: string extends Query ? never : Query };

type MessagesRequest = WideSearchRequest &
  ({ unanswered: true } | { target: readonly string[]; unanswered?: boolean | undefined });

/**
 * Reads a bot's conversations on behalf of a person, only as far as that person may. No call throws. An unknown argument
 * or option is ignored, and named in the result's `note`.
 */
export interface Recall {
  /** The language of errors and notes. */
  readonly locale?: Locale;
  /** Whether it was made with the option `files`. */
  readonly opensFiles?: boolean;
  /** Up to 300 messages as one text, a line each. */
  read(
    request: ReadRequest & { compact: "lines"; seq?: undefined },
    options?: RecallCallOptions,
  ): Promise<Result<LinesReadData>>;
  /** Up to 300 messages in few characters each. */
  read(
    request: ReadRequest & { compact: true; seq?: undefined },
    options?: RecallCallOptions,
  ): Promise<Result<CompactReadData>>;
  /**
   * One conversation's messages, oldest first.
   *
   * @example
   * const result = await recall.read({ requester: message.from_uid, origin: message, target: "Architecture" });
   * console.log(result.ok ? result.data.messages : result.error);
   */
  read(request: ReadRequest, options?: RecallCallOptions): Promise<Result<ReadData>>;
  /**
   * A period in one result: how much was said where, and the main discussions.
   *
   * @example
   * const result = await recall.search({ requester: message.from_uid, origin: message, overview: true, since: "last week" });
   * console.log(result.ok ? result.data.conversations : result.error);
   */
  search(request: WideSearchRequest & { overview: true }, options?: RecallCallOptions): Promise<Result<OverviewData>>;
  /** Counts the messages that the other arguments pick. */
  search(request: WideSearchRequest & { countBy: CountBy }, options?: RecallCallOptions): Promise<Result<CountData>>;
  /** Up to 300 hits as one text for each conversation, a line each. Without a query or a filter, this lists groups instead. */
  search(
    request: WideSearchRequest & { compact: "lines"; unanswered?: boolean | undefined },
    options?: RecallCallOptions,
  ): Promise<Result<LinesSearchData>>;
  search(request: MessagesRequest & { compact: true }, options?: RecallCallOptions): Promise<Result<CompactSearchData>>;
  /** Searches several conversations, or lists the questions or mentions that seem to have no answer. */
  search(request: MessagesRequest, options?: RecallCallOptions): Promise<Result<SearchData>>;
  /** Up to 300 hits in few characters each, by conversation. Without a query or a filter, this lists groups instead. */
  search(request: SearchRequest & { compact: true }, options?: RecallCallOptions): Promise<Result<CompactSearchData>>;
  /** Lists the groups that the requester shares with the bot. */
  search(request: GroupsRequest, options?: RecallCallOptions): Promise<Result<SharedGroupsData>>;
  /** Finds the messages most likely to answer a question, best first. Literal text only: an empty one lists groups. */
  search<Text extends string>(
    request: SearchRequest & { question: string extends Text ? never : Text },
    options?: RecallCallOptions,
  ): Promise<Result<SearchData>>;
  /**
   * Finds messages in every conversation that the requester may read.
   *
   * @example
   * const result = await recall.search({ requester: message.from_uid, origin: message, query: "INC-4821" });
   * console.log(result.ok ? result.data.messages : result.error);
   */
  search<Query extends string>(request: WordsRequest<Query>, options?: RecallCallOptions): Promise<Result<SearchData>>;
  search(request: SearchRequest, options?: RecallCallOptions): Promise<SearchResult>;
  /**
   * Of these messages, the ones that may now be named as an answer's sources where the asker is. `citeSources` calls it.
   *
   * @example
   * const checked = await recall.checkSources?.({ ...asker, messages: [{ target: "group:g1", seq: 12 }] });
   */
  checkSources?(
    request: Asker & { messages: readonly MessagePlace[] },
    options?: Pick<RecallCallOptions, "signal">,
  ): Promise<CheckedSources>;
  /**
   * Feed it every live message, commands included: that is how it learns of new text, revocations and member changes.
   *
   * @example
   * bot.observe((message) => recall.observe(message));
   */
  observe(message: Message): void;
  /**
   * Ends the running calls and the background work.
   *
   * @example
   * await bot.start().finally(() => recall.close());
   */
  close(): Promise<void>;
}

/** What only the plugin can give a call: a way to ask for a yes, and the host's help with files. */
export interface TurnSupport extends Pick<TurnCallOptions, "consent" | "agreed"> {
  fileHost?: FileHost | undefined;
}

/** The public face of the parts. */
export function recallOver(parts: Parts, support: TurnSupport = {}): Required<Recall> {
  const { settings, sources, calls, search: service, observe, close } = parts;
  const showing = async <Data>(
    action: string,
    asker: Asker,
    options: TurnCallOptions,
    work: (call: Call) => Promise<Data>,
  ): Promise<{ result: Result<Data>; shown: ShownMessage[] }> => {
    let shown: ShownMessage[] = [];
    const result = await calls.run(action, asker, options, (call) => {
      ({ shown } = call);
      return work(call);
    });
    return { result, shown };
  };
  const told = (result: Result<object>, shown: ShownMessage[], { onShown }: RecallCallOptions): Result<object> => {
    if (result.ok) onShown?.(shown);
    return result;
  };
  const search = async (request: SearchRequest, given?: RecallCallOptions): Promise<Result<object>> => {
    const options = { ...given, ...support };
    if (asksForGroups(request))
      return calls.run("search:shared-groups", request, options, (call) => listSharedGroups(sources, call, request));
    const { result, shown } = await showing("search", request, options, (call) => service.search(call, request));
    return told(result, shown, options);
  };
  const readOnce = async (request: ReadRequest, given?: RecallCallOptions): Promise<Result<object>> => {
    const options = { ...given, ...support };
    const { result, shown } = await showing("read", request, options, (call) => {
      checkSql(request, settings.files);
      return read(sources, call, request);
    });
    // Only now is the audit record written, and no download may come before it.
    if (!result.ok || !settings.files || "timeZone" in result.data) return told(result, shown, options);
    const { data } = result;
    const reading = { sources, settings, lately: parts.openedFiles, shown };
    return told(await calls.afterwards(() => withFiles(reading, data, request, options)), shown, options);
  };
  return {
    locale: settings.locale,
    opensFiles: settings.files,
    // The overloads only say which kind of data each kind of request gets.
    read: namingUnknown(Object.keys(READ_ARGUMENTS), settings.locale, readOnce) as Recall["read"],
    search: namingUnknown(Object.keys(SEARCH_ARGUMENTS), settings.locale, search) as Recall["search"],
    async checkSources(request, given) {
      const checked = await checkSources({ sources, calls, settings }, request, { ...given, ...support });
      return withNote(checked, noteOnCall(["messages"], request, given, settings.locale));
    },
    observe: (message) => void observe(message).catch(sources.onError),
    close,
  };
}

/**
 * Makes the recall of one bot. It starts to load member lists, and with a `stateDir` to fill the search index.
 *
 * @example
 * const recall = createRecall({ client, stateDir: "./state" });
 * for await (const message of listen(client)) {
 *   recall.observe(message);
 *   const result = await recall.search({ requester: message.from_uid, origin: message, query: "Kafka" });
 *   console.log(result.ok ? result.data.messages : result.error);
 * }
 */
export function createRecall(options: RecallOptions): Recall {
  return recallOver(assemble(readRecallOptions(options)));
}
