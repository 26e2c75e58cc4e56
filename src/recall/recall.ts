import type { Message } from "../client/message.ts";
import { type Asker, Call, type RecallCallOptions } from "./call.ts";
import { RecallContext } from "./context.ts";
import { observe } from "./observe.ts";
import { readRecallOptions, type RecallOptions } from "./options.ts";
import { read, type ReadData, type ReadRequest } from "./read.ts";
import type { Result } from "./result.ts";
import { asksForGroups, type SearchData, searchMessages, type SearchRequest } from "./search/search.ts";
import { listSharedGroups, type SharedGroupsData } from "./shared-groups.ts";

export type { SearchRequest };

/** The data of a search whose arguments are not known until it runs. The fields of the other kind are absent. */
export type SearchResult = Result<Either<SearchData, SharedGroupsData> | Either<SharedGroupsData, SearchData>>;

type Either<Data, Other> = Data & { [Field in Exclude<keyof Other, keyof Data>]?: undefined };

type GroupsRequest = Asker &
  Pick<SearchRequest, "limit" | "cursor"> & { query?: "shared-groups" | "" | undefined } & {
    [Field in "target" | "from" | "since" | "until"]?: undefined;
  };

/** Literal text only: a `string` might turn out to be `shared-groups`. */
type WordsRequest<Query extends string> = SearchRequest & { query: string extends Query ? never : Query };

/** Reads a bot's conversations on behalf of a person, only as far as that person may. No call throws. */
export interface Recall {
  read(request: ReadRequest, options?: RecallCallOptions): Promise<Result<ReadData>>;
  /** Lists the groups that the requester shares with the bot. */
  search(request: GroupsRequest, options?: RecallCallOptions): Promise<Result<SharedGroupsData>>;
  /** Finds messages in every conversation that the requester may read. */
  search<Query extends string>(request: WordsRequest<Query>, options?: RecallCallOptions): Promise<Result<SearchData>>;
  search(request: SearchRequest, options?: RecallCallOptions): Promise<SearchResult>;
  /** Feed it every live message, commands included: that is how it learns of new text, recalls and member changes. */
  observe(message: Message): void;
  close(): Promise<void>;
}

/** The public face of a context. The plugin keeps the context too, for sending and management. */
export function recallOver(context: RecallContext): Recall {
  if (context.settings.preload) {
    context.membership.loadAll().then(([error]) => error && context.onError(error), context.onError);
    context.search.start();
  }
  const search = (request: SearchRequest, options?: RecallCallOptions): Promise<SearchResult> => {
    const listsGroups = asksForGroups(request);
    const call = new Call(context, listsGroups ? "search:shared-groups" : "search", request, options);
    return call.run(async (signal) => (listsGroups ? listSharedGroups : searchMessages)(call, request, signal));
  };
  return {
    read(request, options) {
      const call = new Call(context, "read", request, options);
      return call.run((signal) => read(call, request, signal));
    },
    // The overloads only say which kind of data each kind of request gets.
    search: search as Recall["search"],
    observe(message) {
      observe(context, message).catch(context.onError);
    },
    async close() {
      context.close();
      await context.search.close();
    },
  };
}

export function createRecall(options: RecallOptions): Recall {
  return recallOver(new RecallContext(readRecallOptions(options)));
}
